import { parseCassandra } from '@cql-explain/grammar';
import { isSchemaStatement } from '@cql-explain/grammar/internal';
import { applyDdl, emptySchema, type Keyspace } from '@cql-explain/planner/internal';
import type { Response } from '@cql-explain/protocol';
import { expect } from 'vitest';
import { catalogOf, comparable, describedLines, responseLines } from './observe.ts';
import { type Session, simulatorSession, stockSession } from './session.ts';

export const ONE_NODE = new Map([['datacenter1', 1]]);

export interface Twin extends Session {
  readonly counts: { accepted: number; refused: number };
  keyspace(name: string): Keyspace | undefined;
}

/**
 * Runs each statement on stock Cassandra, on the simulator and through applyDdl, and gives Cassandra's
 * response. The verdicts must agree, and after each change so must all that shows the schema.
 */
export async function openTwin(): Promise<Twin> {
  const [stock, simulator] = [await stockSession(), await simulatorSession()];
  const created = new Set<string>();
  const counts = { accepted: 0, refused: 0 };
  let schema = emptySchema;
  let current: string | undefined;

  async function compare(keyspace: string, query: string) {
    const [real, simulated] = await Promise.all([catalogOf(stock, keyspace), catalogOf(simulator, keyspace)]);
    expect(simulated.lines, query).toEqual(real.lines);
    expect(await describedLines(simulator, keyspace), query).toEqual(await describedLines(stock, keyspace));
    expect(comparable(schema.keyspaces.get(keyspace)), query).toEqual(comparable(real.keyspace));
  }

  return {
    counts,
    keyspace: (name) => schema.keyspaces.get(name),
    async run(query): Promise<Response> {
      const [real, simulated] = await Promise.all([stock.run(query), simulator.run(query)]);
      const { message } = real;
      if (message.kind === 'schema-change' && message.target === 'KEYSPACE') created.add(message.keyspace);
      // Rows are compared by the recorded cases, and after each change below.
      if (message.kind === 'rows' && simulated.message.kind === 'rows') return real;
      const context = `${query}\n${responseLines(real, true)[0]}\n${responseLines(simulated, true)[0]}\n`;
      // Warnings are left to the recorded cases: Cassandra repeats some whenever it checks a table again.
      const verdict = (response: Response) => responseLines({ ...response, warnings: [] }, false);
      // Where Cassandra fails with a Java exception, the simulator must refuse in an orderly way.
      const crashed = message.kind === 'error' && message.code === 'server-error';
      expect(verdict(simulated), context).toEqual(crashed ? ['invalid'] : verdict(real));
      if (message.kind === 'error') counts.refused++;
      if (message.kind === 'set-keyspace') current = message.keyspace;
      if (message.kind !== 'schema-change') return real;
      counts.accepted++;
      const statement = parseCassandra(query);
      if (isSchemaStatement(statement)) {
        schema = applyDdl(schema, statement, { keyspace: current, datacenters: ONE_NODE }).schema;
      }
      await compare(message.keyspace, query);
      return real;
    },
    async close() {
      for (const keyspace of created) await stock.run(`DROP KEYSPACE IF EXISTS "${keyspace}"`);
      await Promise.all([stock.close(), simulator.close()]);
    },
  };
}
