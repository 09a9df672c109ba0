import {
  ClusterError,
  createEngine,
  type EngineSettings,
  type Session,
  type SessionRequest,
} from '@cql-explain/engine';
import { errorNumber } from '@cql-explain/protocol';
import type { SelectReport } from '@cql-explain/report';
import { createSimulator } from '@cql-explain/simulator';
import type cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { connect, STOCK, uniqueName } from '../support/cassandra.ts';
import { insertAll } from '../support/cities.ts';
import { type Backend, PATIENT_ENGINE } from '../support/explain.ts';

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

/** Three partitions with the same 40 kinds, of 30 to 1,200 rows each, all spread over the same times. */
const GROUPED = upTo(3).flatMap((p) =>
  upTo(40).flatMap((kind) => {
    const size = Math.round(1200 / (1 + ((kind * 7) % 40)));
    const name = String.fromCharCode(97 + Math.floor(kind / 2), kind % 2 ? 101 : 111);
    return upTo(size).map((n) => [p, name, Math.floor(((n + 0.5) * 1e6) / size), kind]);
  }),
);

/** What the engine sends to a cluster, seen from its session. */
export function probesSuite(backend: Backend) {
  const ks = uniqueName('probes');
  const simulator = backend === 'embedded' ? createSimulator({ nodes: 1, auth: true }) : undefined;
  let wire: WireClient;
  let client: cassandra.Client;

  beforeAll(async () => {
    const address = (await simulator?.listen()) ?? STOCK;
    client = await connect(address);
    wire = await WireClient.open(address);
    await wire.run(
      `CREATE KEYSPACE ${ks} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
      `CREATE TABLE ${ks}.narrow (k text PRIMARY KEY, v int)`,
      `CREATE TABLE ${ks}.wide (p int, at timestamp, v int, PRIMARY KEY (p, at)) WITH CLUSTERING ORDER BY (at DESC)`,
      `CREATE TABLE ${ks}.queue (p int, c int, v int, PRIMARY KEY (p, c))`,
      `CREATE TABLE ${ks}.large (k int PRIMARY KEY, body blob)`,
      `CREATE TABLE ${ks}.grouped (p int, kind text, at int, v int, PRIMARY KEY (p, kind, at))`,
      `CREATE TABLE ${ks}.labelled (p int, c int, v int, PRIMARY KEY (p, c))`,
    );
    await insertAll(
      client,
      `INSERT INTO ${ks}.narrow (k, v) VALUES (?, ?)`,
      upTo(12_000).map((n) => [`key-${n}`, n % 10]),
    );
    // Partition 0 has 12,000 rows, and partitions 1 to 30 have 100 each.
    const wide = upTo(15_000).map((n) =>
      n < 12_000 ? [0, new Date(n * 1000), n % 4] : [1 + (n % 30), new Date((n - 12_000) * 4000), n % 4],
    );
    await insertAll(client, `INSERT INTO ${ks}.wide (p, at, v) VALUES (?, ?, ?)`, wide);
    await insertAll(client, `INSERT INTO ${ks}.grouped (p, kind, at, v) VALUES (?, ?, ?, ?)`, GROUPED);
    // All ten rows of a partition have the same value, which no other partition has.
    await insertAll(
      client,
      `INSERT INTO ${ks}.labelled (p, c, v) VALUES (?, ?, ?)`,
      upTo(15_000).map((n) => [n % 1500, n, n % 1500]),
    );
    await insertAll(
      client,
      `INSERT INTO ${ks}.queue (p, c, v) VALUES (0, ?, 0)`,
      upTo(50).map((n) => [5000 + n]),
    );
    await insertAll(
      client,
      `DELETE FROM ${ks}.queue WHERE p = 0 AND c = ?`,
      upTo(1500).map((n) => [n]),
    );
    for (const k of upTo(120))
      await client.execute(`INSERT INTO ${ks}.large (k, body) VALUES (?, ?)`, [k, Buffer.alloc(100_000)], {
        prepare: true,
      });
  });
  afterAll(async () => {
    await wire.run(`DROP KEYSPACE ${ks}`);
    await Promise.all([wire.close(), client.shutdown()]);
    await simulator?.close();
  });

  function watchedEngine(settings: EngineSettings = {}, fail?: (probe: number) => ClusterError | undefined) {
    const engine = createEngine({ ...PATIENT_ENGINE, ...settings });
    return async (statement: string, role = 'cassandra') => {
      const probes: (SessionRequest & { rows: number; bytes: number })[] = [];
      let running = false;
      const session: Session = {
        async execute(request) {
          expect(running, 'one request at a time').toBe(false);
          const { cql, tracing, nowInSeconds: _, ...parameters } = request;
          const isProbe = cql.includes(` FROM ${ks}.`);
          const failure = isProbe ? fail?.(probes.length) : undefined;
          if (failure) throw failure;
          running = true;
          const { message, traceId, warnings = [] } = await wire.query(cql, parameters, { tracing });
          running = false;
          if (message.kind === 'error')
            throw new ClusterError(errorNumber(message.code), message.text, { traceId, warnings });
          if (message.kind !== 'rows' || typeof message.columns === 'number')
            throw new Error(`${cql} is not a read`);
          const bytes = message.rows.flat().reduce((sum, value) => sum + (value?.length ?? 0), 0);
          if (isProbe) probes.push({ ...request, rows: message.rows.length, bytes });
          return {
            columns: message.columns,
            rows: message.rows,
            pagingState: message.pagingState,
            traceId,
            warnings,
          };
        },
      };
      const answer = await engine.execute(
        { cql: `EXPLAIN ${statement}`, consistency: 'ONE', pageSize: 5000 },
        { session, keyspace: ks, identity: { kind: 'role', name: role } },
      );
      const total = (field: 'rows' | 'bytes') => probes.reduce((sum, probe) => sum + probe[field], 0);
      return {
        report: (answer as { report: SelectReport }).report,
        probes,
        rows: total('rows'),
        bytes: total('bytes'),
      };
    };
  }

  describe('estimates of more than the probes may read', () => {
    test.each([
      ['SELECT * FROM narrow', 12_000],
      ['SELECT * FROM narrow WHERE v = 3 ALLOW FILTERING', 1200],
      ['SELECT * FROM narrow WHERE token(k) > 0', 6000],
      [`SELECT * FROM narrow WHERE k IN (${upTo(3000).map((n) => `'key-${n * 8}'`)})`, 1500],
      ['SELECT * FROM wide', 15_000],
      ['SELECT * FROM wide WHERE p = 0', 12_000],
      ['SELECT * FROM wide WHERE p = 0 AND at >= 3000000 ORDER BY at', 9000],
      ['SELECT * FROM wide WHERE p IN (0, 1, 2) AND v = 1 ALLOW FILTERING', 3050],
      ['SELECT * FROM wide WHERE at < 6000000 ALLOW FILTERING', 7500],
      ['SELECT * FROM wide WHERE p = 0 LIMIT 7000', 7000],
      ['SELECT * FROM grouped WHERE p = 1', GROUPED.length / 3],
      ['SELECT * FROM grouped', GROUPED.length],
      ['SELECT * FROM grouped WHERE p IN (0, 2)', (GROUPED.length * 2) / 3],
      ['SELECT * FROM grouped WHERE v = 23 ALLOW FILTERING', 1800],
      ['SELECT count(*) FROM grouped WHERE p = 1 GROUP BY kind', 40],
      ['SELECT * FROM labelled WHERE v < 1000 ALLOW FILTERING', 10_000],
    ])('$0', async (statement, truth) => {
      const { report, probes, rows } = await watchedEngine()(statement);
      expect(report.rows.value).toBeGreaterThan(truth / 1.25);
      expect(report.rows.value).toBeLessThan(truth * 1.25);
      expect(rows).toBeLessThanOrEqual(5000);
      expect(probes.length).toBeLessThanOrEqual(64);
      for (const { cql } of probes) {
        expect(cql, 'no filter and no literal').not.toMatch(/\bv [=<>]|'|000000/);
        expect(cql, 'named partitions or a range of tokens').toMatch(
          /WHERE (token\(\w\) >= \? AND token\(\w\) <= \?|[kp] (=|IN) \?)/,
        );
      }
    });
  });

  test('a value that follows the partition is looked for in one row of each', async () => {
    const found = await watchedEngine()('SELECT * FROM labelled WHERE v = 777 ALLOW FILTERING');
    expect(found.report.rows).toMatchObject({ value: 10, low: 10 });
    expect(found.report.filteredRows.value).toBeCloseTo(14_990, -2);
    expect(found.rows).toBeLessThanOrEqual(5000);
    const absent = await watchedEngine()('SELECT * FROM labelled WHERE v = 7777 ALLOW FILTERING');
    expect(absent.report.rows.value).toBe(0);
  });

  test('large partitions that fit the budget together are counted, not scaled', async () => {
    const { report } = await watchedEngine()(`SELECT * FROM wide WHERE p IN (${upTo(20).map((n) => n + 1)})`);
    expect(report.rows).toMatchObject({ value: 2000, low: 2000, high: 2000 });
  });

  test('a probe with a value is traced only after it has run untraced, since an abort would put the value in the trace', async () => {
    const { probes, report } = await watchedEngine()("SELECT * FROM narrow WHERE k = 'key-77'");
    expect(probes.map(({ tracing, values }) => [tracing, String(values)])).toEqual([
      [false, 'key-77'],
      [true, 'key-77'],
    ]);
    expect(report.tombstones).toMatchObject({ value: 0, high: 0 });
  });

  test('the limits are settings', async () => {
    const { probes, rows, report } = await watchedEngine({ maxProbes: 9, maxProbeRows: 300 })(
      'SELECT * FROM wide WHERE p = 0',
    );
    expect([probes.length <= 9, rows <= 300]).toEqual([true, true]);
    expect(report.rows.value).toBeGreaterThan(6000);
  });

  test('large rows are held to the limit on bytes', async () => {
    const { bytes, report } = await watchedEngine()('SELECT * FROM large');
    expect(bytes).toBeLessThanOrEqual(4 * 1024 * 1024);
    expect(report.rows.value).toBeGreaterThan(60);
  });

  test('it stops at heavy tombstones, reports them, and does not go there again', async () => {
    const explain = watchedEngine();
    const first = await explain('(ADVICE OFF) SELECT * FROM queue WHERE p = 0');
    expect(first.probes).toHaveLength(1);
    expect(first.report).toMatchObject({ complete: false, tombstones: { value: 1500 } });
    const again = await explain('(ADVICE OFF) SELECT * FROM queue WHERE p = 0');
    expect(again.probes).toHaveLength(0);
    expect(again.report.tombstones.value).toBe(1500);
    expect(
      (await explain('SELECT * FROM queue WHERE p = 0')).report.advice.map(({ code }) => code),
    ).toContain('tombstones-read');
  });

  test.each([
    [0x1200, /timed out/],
    [0x1001, /overloaded/],
  ])('after error %i it says so, and lets the cluster rest', async (code, note) => {
    let failures = 0;
    const explain = watchedEngine({}, (probe) =>
      probe === 1 && ++failures ? new ClusterError(code, 'no') : undefined,
    );
    const { report } = await explain('SELECT * FROM narrow');
    expect(report).toMatchObject({
      complete: false,
      notes: expect.arrayContaining([expect.stringMatching(note)]),
    });
    expect((await explain('SELECT * FROM wide')).report.notes?.join()).toMatch(/budget/);
    expect(failures).toBe(1);
  });

  test('it stops a scan whose probes are slow and find nothing, as among deleted partitions', async () => {
    const { report, probes } = await watchedEngine({ slowProbeMs: 0.001 })(
      '(ADVICE OFF) SELECT * FROM queue',
    );
    expect(probes).toHaveLength(2);
    expect(report).toMatchObject({ complete: false, elapsedMs: { value: null } });
    expect(report.notes?.join()).toMatch(/deleted partitions/);
  });

  test('a costly sample is used again, but only for the same role', async () => {
    const explain = watchedEngine({ sampleLifetimeMs: 600_000 });
    const other = uniqueName('other');
    await wire.run(`CREATE ROLE ${other} WITH SUPERUSER = true`);
    const first = await explain('SELECT * FROM narrow');
    const again = await explain('SELECT * FROM narrow');
    expect([again.probes.length, again.report.rows]).toEqual([0, first.report.rows]);
    expect(again.report.notes?.join()).toMatch(/earlier EXPLAIN/);
    expect((await explain('SELECT * FROM narrow', other)).probes).toHaveLength(first.probes.length);
    await wire.run(`DROP ROLE ${other}`);
  });

  test("with the budget spent, a scan is judged by the same role's earlier sample of the table", async () => {
    const explain = watchedEngine({ probesPerSecond: 13 });
    const other = uniqueName('other');
    await wire.run(`CREATE ROLE ${other} WITH SUPERUSER = true`);
    // The clock stands still, so that the budget does not fill again.
    vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => void vi.restoreAllMocks());
    await explain('SELECT * FROM narrow');
    for (const at of upTo(12))
      await explain(`SELECT * FROM wide WHERE p = 0 AND at > ${at} AND v = 1 ALLOW FILTERING`);
    const statement = 'SELECT * FROM narrow WHERE v < 5 ALLOW FILTERING';
    const { report, probes } = await explain(statement);
    expect(probes).toEqual([]);
    expect(report.notes?.join()).toMatch(/budget.*earlier EXPLAIN/);
    expect(report.rows.low).toBeLessThan(6000);
    expect(report.rows.high).toBeGreaterThan(6000);
    expect(report.rows.high).toBeLessThan(9000);
    expect((await explain(statement, other)).report.notes?.join()).not.toMatch(/earlier EXPLAIN/);
    await wire.run(`DROP ROLE ${other}`);
  });

  test('short of budget it still answers, with a wider range, and says so', async () => {
    const statement = 'SELECT * FROM narrow WHERE v = 3 ALLOW FILTERING';
    const width = ({ rows: { low = 0, high = 0 } }: SelectReport) => high / low;
    const { report } = await watchedEngine({ rowsPerSecond: 100 })(statement);
    expect(report.notes?.join()).toMatch(/budget/);
    expect(width(report)).toBeGreaterThan(width((await watchedEngine()(statement)).report) * 1.2);
  });
}
