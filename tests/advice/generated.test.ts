import { splitScript } from '@cql-explain/grammar';
import { schemaFromCql } from '@cql-explain/planner/internal';
import { decodeSideband, type QueryParameters } from '@cql-explain/protocol';
import type { Report } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import { expect, it, onTestFinished } from 'vitest';
import { generateData } from '../differential/data-generator.ts';
import { Random } from '../differential/random.ts';
import { generateSchema } from '../differential/schema-generator.ts';
import { generateSelect } from '../differential/select-generator.ts';
import { WriteGenerator } from '../differential/write-generator.ts';
import { generateWriteSchema } from '../differential/write-schema.ts';
import { WireClient } from '../protocol/wire-client.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

const SEED = Number(process.env.SEED ?? 1);
const STATEMENTS = Number(process.env.STATEMENTS ?? 120);

async function open(ddl: readonly string[]) {
  const server = await startServer({
    port: 0,
    nodes: 1,
    engine: { ...PATIENT_ENGINE, thresholds: { manyRows: 2, sampledValues: 5, partitionRows: 3 } },
  });
  const client = await WireClient.open(server);
  onTestFinished(() => client.close().then(server.close));
  await client.run(
    "CREATE KEYSPACE ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
    'USE ks',
    ...ddl,
  );
  const tables = [...(schemaFromCql(ddl.join(';\n'), 'ks').keyspaces.get('ks')?.tables.values() ?? [])];

  /** Undefined for a statement that is an error with or without advice, such as an ill-typed one. */
  async function explain(
    cql: string,
    parameters: Partial<QueryParameters>,
    options = 'COSTS',
  ): Promise<Report | undefined> {
    const { message, customPayload } = await client.query(`EXPLAIN (${options}) ${cql}`, parameters);
    if (message.kind !== 'error') return decodeSideband(Object.fromEntries(customPayload ?? []));
    expect(
      (await client.query(`EXPLAIN (${options}, ADVICE OFF) ${cql}`, parameters)).message,
      cql,
    ).toMatchObject({
      code: message.code,
    });
    return undefined;
  }
  return { client, tables, explain };
}

function checkAdvice({ kind, statement, refused, advice }: Report) {
  if (refused !== undefined) expect(advice[0]?.severity, statement).toBe('error');
  if (refused !== undefined && kind === 'select') expect(advice[0]?.fixes, statement).not.toEqual([]);
  for (const { message, fixes } of advice) {
    if (!message.startsWith('Cassandra refuses ')) expect(fixes, message).not.toEqual([]);
    const prose = [message, ...fixes.flatMap(({ description, tradeoff = '' }) => [description, tradeoff])];
    if (!message.includes('Cassandra refuses this:'))
      expect(prose.join('|'), statement).not.toMatch(/undefined|NaN|Infinity|false| {2}| [.,]|\(\)/);
    for (const cql of fixes.flatMap((fix) => fix.cql))
      expect([cql.at(-1), splitScript(cql).length], cql).toEqual([';', 1]);
  }
}

it('explains every refusal of generated SELECTs, and offers only indexes that are then used', async () => {
  const random = new Random(SEED);
  const { client, tables, explain } = await open(generateSchema(random, 8));
  const filled = tables
    .filter(({ view, counter }) => !view && !counter)
    .map((table) => ({ table, ...generateData(random, table, 20) }));
  await client.run(...filled.flatMap(({ statements }) => statements));
  let indexes = 0;
  for (let number = 0; number < STATEMENTS; number++) {
    const { table, rows } = random.pick(filled);
    const { cql, prepare: _, ...parameters } = generateSelect(random, table, rows);
    const report = await explain(cql, parameters);
    if (!report) continue;
    checkAdvice(report);
    for (const fix of report.advice
      .flatMap(({ fixes }) => fixes)
      .filter(({ cql }) => cql[0]?.includes(' INDEX '))) {
      const assumed = fix.cql.map((ddl) => `ASSUME $$${ddl}$$`).join(', ');
      const cures = !fix.description.includes('still needs');
      const after = await explain(cures ? cql.replace(' ALLOW FILTERING', '') : cql, parameters, assumed);
      // A bound value can still be one that Cassandra refuses.
      if (!after) continue;
      expect(after, `${assumed} ${cql}`).toMatchObject({ type: 'secondary index' });
      if (cures) expect(after.refused, `${assumed} ${cql}`).toBeUndefined();
      indexes++;
    }
  }
  expect(indexes).toBeGreaterThan(STATEMENTS / 20);
});

it('explains every refusal of generated writes, and rewrites them only into writes without that advice', async () => {
  const random = new Random(SEED);
  const { tables, explain } = await open(generateWriteSchema(random));
  const generator = new WriteGenerator(random, tables);
  let rewrites = 0;
  for (let number = 0; number < STATEMENTS; number++) {
    const [{ cql, values }] = generator.next([]).statements;
    const report = await explain(cql, { values });
    if (!report) continue;
    checkAdvice(report);
    for (const { message, fixes } of report.advice) {
      for (const rewritten of fixes.flatMap((fix) => fix.cql)) {
        const after = await explain(rewritten, {});
        expect(
          after?.advice.map((each) => each.message),
          `${cql} -> ${rewritten}`,
        ).not.toContain(message);
        // Whether a list has an index depends on the stored row.
        expect(after?.refused ?? 'list', `${cql} -> ${rewritten}`).toMatch(/list/i);
        rewrites++;
      }
    }
  }
  expect(rewrites).toBeGreaterThan(STATEMENTS / 20);
});
