import { schemaFromCql } from '@cql-explain/planner/internal';
import { decodeSideband, type QueryParameters } from '@cql-explain/protocol';
import type { SelectReport } from '@cql-explain/report';
import { expect, onTestFinished, test } from 'vitest';
import { generateData } from '../differential/data-generator.ts';
import { Random } from '../differential/random.ts';
import { generateSchema } from '../differential/schema-generator.ts';
import { generateSelect } from '../differential/select-generator.ts';
import { WireClient } from '../protocol/wire-client.ts';
import { type Backend, startExplaining } from '../support/explain.ts';

const SEED = Number(process.env.SEED ?? 1);

/** Generated SELECTs over small tables, where a report can be checked against the statement's own result. */
export function generatedSuite(backend: Backend, statements: number) {
  test(`reports agree with ${statements} generated SELECTs`, { timeout: 600_000 }, async () => {
    const random = new Random(SEED);
    const ddl = generateSchema(random, 8);
    const at = await startExplaining(backend, 1);
    const client = await WireClient.open(at.server);
    onTestFinished(() => client.close().then(at.close));
    await client.run(`USE ${at.keyspace}`, ...ddl);
    const filled = [...(schemaFromCql(ddl.join(';\n'), 'ks').keyspaces.get('ks')?.tables.values() ?? [])]
      .filter(({ view }) => !view)
      .map((table) => ({ table, ...generateData(random, table, 60) }));
    await client.run(...filled.flatMap((data) => data.statements));

    async function countRows(cql: string, parameters: Partial<QueryParameters>) {
      let rows = 0;
      let pagingState: Buffer | undefined;
      do {
        const { message } = await client.query(cql, { ...parameters, pagingState });
        if (message.kind !== 'rows') return undefined;
        rows += message.rows.length;
        pagingState = message.pagingState;
      } while (pagingState);
      return rows;
    }
    async function explain(cql: string, parameters: Partial<QueryParameters>) {
      const { message, customPayload } = await client.query(cql, parameters);
      const report = decodeSideband(customPayload) as SelectReport | undefined;
      return { report, error: message.kind === 'error' ? message : undefined };
    }

    const faults: string[] = [];
    const estimates = { made: 0, right: 0 };
    for (let number = 0; number < statements; number++) {
      const { table, rows: written } = random.pick(filled);
      const { cql, prepare: _, ...parameters } = generateSelect(random, table, written);
      const rows = await countRows(cql, parameters);
      const estimated = await explain(`EXPLAIN (ADVICE OFF) ${cql}`, parameters);
      if (estimated.error?.code === 'server-error') faults.push(`${cql}: ${estimated.error.text}`);
      if (rows === undefined) continue;

      const actual = await explain(`EXPLAIN (ANALYZE, ADVICE OFF) ${cql}`, parameters);
      const figure = estimated.report?.rows;
      const fault =
        (estimated.error ?? actual.error)?.text ??
        estimated.report?.refused ??
        estimated.report?.notes?.find((note) => note.includes('a probe failed')) ??
        actual.report?.notes?.find((note) => note.includes('dropped')) ??
        (actual.report?.rows.value === rows
          ? undefined
          : `ANALYZE counted ${actual.report?.rows.value} of ${rows}`) ??
        (figure?.exact && figure.value !== rows
          ? `EXPLAIN was certain of ${figure.value}, not ${rows}`
          : undefined);
      if (fault) faults.push(`${cql}: ${fault}`);
      estimates.made++;
      if (figure?.value === rows) estimates.right++;
    }
    expect(faults).toEqual([]);
    expect(estimates.made).toBeGreaterThan(statements / 3);
    expect(estimates.right / estimates.made).toBeGreaterThan(0.93);
  });
}
