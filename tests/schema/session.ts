import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import type { QueryParameters, Response } from '@cql-explain/protocol';
import { createSimulator } from '@cql-explain/simulator';
import { Connection } from '../differential/connection.ts';
import { STOCK } from '../support/cassandra.ts';

/** One bare connection. A driver would hide SCHEMA_CHANGE results and reload its metadata after each. */
export interface Session {
  run(query: string, parameters?: Partial<QueryParameters>): Promise<Response>;
  close(): Promise<void>;
}

async function open(stream: Duplex, afterClose = async () => {}): Promise<Session> {
  const connection = await Connection.open(stream);
  return {
    run: (query, parameters) => connection.send({ kind: 'query', query, consistency: 'ONE', ...parameters }),
    async close() {
      connection.close();
      await afterClose();
    },
  };
}

export function stockSession(): Promise<Session> {
  return open(connect({ ...STOCK, noDelay: true }));
}

export function simulatorSession(): Promise<Session> {
  const simulator = createSimulator({ nodes: 1 });
  return open(simulator.connect(), () => simulator.close());
}

export async function rowsOf(session: Session, query: string, parameters?: Partial<QueryParameters>) {
  const { message } = await session.run(query, parameters);
  if (message.kind !== 'rows' || typeof message.columns === 'number') {
    throw new Error(`${query} gave ${message.kind === 'error' ? message.text : message.kind}`);
  }
  return { ...message, columns: message.columns };
}
