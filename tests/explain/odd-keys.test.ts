import { decodeSideband } from '@cql-explain/protocol';
import { parseReport, type SelectReport } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import { expect, onTestFinished, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

const MAX_ROWS = 400;
const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

const LITERALS: Record<string, (n: number) => string> = {
  int: (n) => `${n * 3 - 20}`,
  text: (n) => (n === 0 ? "''" : `'${(n * 7919).toString(36)}é'`),
  blob: (n) => `0x${n.toString(16).padStart(4, '0')}`,
  double: (n) => (n === 0 ? '-Infinity' : `${1.3 ** (n / 9)}`),
  timeuuid: (n) => `${(n * 9999).toString(16).padStart(8, '0')}-0000-11ef-8000-000000000000`,
  'frozen<tuple<int, text>>': (n) => `(${n}, 'x')`,
};

/** Small limits take these small tables through every way of sizing a partition. */
test.each([
  ['text', 'ASC', 'int', 'DESC', 'shared'],
  ['int', 'DESC', 'text', 'ASC', 'shared'],
  ['timeuuid', 'DESC', 'blob', 'DESC', 'own'],
  ['double', 'ASC', 'frozen<tuple<int, text>>', 'ASC', 'shared'],
  ['frozen<tuple<int, text>>', 'ASC', 'double', 'DESC', 'own'],
])('groups by %s %s, then %s %s, %s', async (outer, outerOrder, inner, innerOrder, sharing) => {
  const rows = upTo(4).flatMap((p) =>
    upTo(12).flatMap((group) => {
      const size = 8 + ((group * 17 + p) % 40);
      const a = LITERALS[outer]?.(sharing === 'own' ? group + 12 * p : group);
      return upTo(size).map(
        (n) => `${p}, ${a}, ${LITERALS[inner]?.(Math.floor((n * 200) / size))}, ${n % 2}`,
      );
    }),
  );
  const server = await startServer({
    port: 0,
    nodes: 1,
    engine: { ...PATIENT_ENGINE, maxProbeRows: MAX_ROWS },
    init: `CREATE KEYSPACE k WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
      CREATE TABLE k.t (p int, a ${outer}, b ${inner}, v int, d duration, m map<int, int>, PRIMARY KEY (p, a, b))
        WITH CLUSTERING ORDER BY (a ${outerOrder}, b ${innerOrder});
      ${rows.map((row) => `INSERT INTO k.t (p, a, b, v, d, m) VALUES (${row}, 1h, {1: 2});`).join('\n')}`,
  });
  onTestFinished(() => server.close());
  const client = await WireClient.open(server);

  for (const ending of [
    '',
    'WHERE p = 1',
    `WHERE p = 1 ORDER BY a ${outerOrder === 'ASC' ? 'DESC' : 'ASC'}`,
    'WHERE p IN (0, 2, 3)',
    `WHERE a > ${LITERALS[outer]?.(3)} ALLOW FILTERING`,
    'WHERE v = 1 ALLOW FILTERING',
    'PER PARTITION LIMIT 150',
  ]) {
    const statement = `SELECT * FROM k.t ${ending}`;
    const truth = (await client.rows(statement)).length;
    const { customPayload } = await client.query(`EXPLAIN (SUMMARY, ADVICE OFF) ${statement}`);
    const report = parseReport(JSON.stringify(decodeSideband(customPayload))) as SelectReport;
    const { value, low = 0, high } = report.rows;
    expect(report.summary?.rowsRead, statement).toBeLessThanOrEqual(MAX_ROWS);
    expect(report.complete, statement).toBe(true);
    expect(low, statement).toBeLessThanOrEqual(truth * 1.5);
    // Without a number line there may be only a lower bound.
    if (high === undefined) expect(`${outer} ${inner}`, statement).toContain('tuple');
    else if (truth < low || truth > high)
      expect(Math.abs(Math.log((value ?? 0) / truth)), statement).toBeLessThan(Math.log(3));
  }
});
