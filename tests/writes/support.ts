import { connect } from 'node:net';
import { decodeSideband } from '@cql-explain/protocol';
import type { BatchReport, WriteReport } from '@cql-explain/report';
import type cassandra from 'cassandra-driver';
import { Connection } from '../differential/connection.ts';
import { type Backend, startExplaining } from '../support/explain.ts';

export type AnyWriteReport = WriteReport | BatchReport;

/** The server with a stock driver, and a bare connection for what a driver cannot ask. */
export async function startWriting(backend: Backend, replicationFactor: number, ddl: readonly string[]) {
  const { server, client, keyspace, close } = await startExplaining(backend, replicationFactor);
  for (const cql of ddl) await client.execute(cql);
  const connection = await Connection.open(connect({ host: server.host, port: server.port }));
  await connection.rows({ cql: `USE ${keyspace}` });

  async function explain(cql: string, params: unknown[] = [], options: cassandra.QueryOptions = {}) {
    const result = await client.execute(cql, params, options);
    return { result, report: decodeSideband(result.info.customPayload) as AnyWriteReport };
  }
  async function rows(cql: string) {
    return (await client.execute(cql)).rows.map((row) => JSON.stringify(row.values()));
  }
  async function stop() {
    connection.close();
    await close();
  }
  return { server, client, connection, keyspace, explain, rows, close: stop };
}

export type Writing = Awaited<ReturnType<typeof startWriting>>;
