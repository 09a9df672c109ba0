import { decodeText, encodeInt } from '@cql-explain/values/internal';
import { describe, expect, it } from 'vitest';
import { countsOf, eventsOf, ints, range, start, tracePages } from './support.ts';

const GRID = [
  'CREATE TABLE t (k int, c int, d int, v int, s int STATIC, PRIMARY KEY (k, c, d)) WITH CLUSTERING ORDER BY (c ASC, d DESC)',
  ...range(0, 18).map((n) => {
    const [k, c, d] = [1 + Math.floor(n / 6), Math.floor(n / 2) % 3, n % 2];
    return `INSERT INTO t (k, c, d, v) VALUES (${k}, ${c}, ${d}, ${k}${c}${d})`;
  }),
  'UPDATE t SET s = 9 WHERE k IN (2, 4)',
].join(';');

// The keys' token order is 1, 2, 4, 3.
describe.each([1, 2, 5000])('in pages of %i', (pageSize) => {
  it.each([
    ['SELECT v FROM t WHERE k = 1', [101, 100, 111, 110, 121, 120]],
    ['SELECT v FROM t WHERE k = 1 AND c IN (0, 2) ORDER BY c DESC', [120, 121, 100, 101]],
    ['SELECT v FROM t WHERE k = 1 AND (c, d) > (1, 0)', [111, 121, 120]],
    ['SELECT v FROM t WHERE k IN (4, 3, 1) PER PARTITION LIMIT 2', [101, 100, 301, 300, null]],
    ['SELECT v FROM t PER PARTITION LIMIT 3 LIMIT 8', [101, 100, 111, 201, 200, 211, null, 301]],
    ['SELECT v FROM t WHERE s = 9 PER PARTITION LIMIT 1 ALLOW FILTERING', [201, null]],
    ['SELECT v FROM t WHERE s = 9 AND d = 0 ALLOW FILTERING', [200, 210, 220]],
    ['SELECT DISTINCT k FROM t', [1, 2, 4, 3]],
    ['SELECT DISTINCT k FROM t WHERE token(k) > token(1) AND token(k) <= token(4)', [2, 4]],
    ['SELECT sum(v) FROM t WHERE k IN (1, 4)', [663]],
    ['SELECT sum(v) FROM t WHERE k IN ()', [0]],
    ['SELECT max(v) FROM t GROUP BY k', [121, 221, null, 321]],
    ['SELECT min(v) FROM t GROUP BY k, c PER PARTITION LIMIT 2 LIMIT 6', [100, 110, 200, 210, null, 300]],
    ['SELECT min(v) FROM t WHERE k IN (1, 3) GROUP BY k, c PER PARTITION LIMIT 1', [100, 300]],
  ])('%s', async (cql, expected) => {
    const { connection } = await start(GRID, { factor: 1 });
    expect(await ints(connection, cql, { pageSize })).toEqual(expected);
  });
});

it('sorts the partitions of an IN at the coordinator', async () => {
  const { connection } = await start(GRID);
  expect(
    await ints(connection, 'SELECT v FROM t WHERE k IN (1, 3) AND c < 2 ORDER BY c DESC, d ASC LIMIT 3'),
  ).toEqual([110, 310, 111]);
});

it('refuses a paging state that it did not give', async () => {
  const { connection } = await start(GRID);
  for (const pagingState of [Buffer.from('junk'), encodeInt(0)]) {
    const { error } = await connection.run({ cql: 'SELECT * FROM t', pageSize: 2, pagingState });
    expect(error).toMatchObject({ code: 'protocol-error', message: 'Invalid value for the paging state' });
  }
});

it('expires cells by the injected clock', async () => {
  let now = Date.UTC(2030, 0);
  const script = 'CREATE TABLE t (k int PRIMARY KEY, v int); INSERT INTO t (k, v) VALUES (1, 1) USING TTL 60';
  const { connection } = await start(script, { clock: () => now });
  now += 59_000;
  expect(await ints(connection, 'SELECT ttl(v) FROM t')).toEqual([1]);
  now += 1000;
  expect(await ints(connection, 'SELECT ttl(v) FROM t')).toEqual([]);
});

it('forgets a dropped column, a truncated table and a dropped table', async () => {
  const table = 'CREATE TABLE t (k int PRIMARY KEY, v int); INSERT INTO t (k, v) VALUES (1, 1)';
  const { simulator, connection } = await start(`${table}; ALTER TABLE t DROP v; ALTER TABLE t ADD v int`);
  expect(await ints(connection, 'SELECT v FROM t')).toEqual([null]);
  simulator.load('TRUNCATE ks.t');
  expect(await ints(connection, 'SELECT v FROM t')).toEqual([]);
  simulator.load(
    'USE ks; UPDATE t SET v = 2 WHERE k = 2; DROP TABLE t; CREATE TABLE t (k int PRIMARY KEY, v int)',
  );
  expect(await ints(connection, 'SELECT v FROM t')).toEqual([]);
});

describe('indexes', () => {
  const SASI = "USING 'org.apache.cassandra.index.sasi.SASIIndex'";
  const rows = range(0, 40).map(
    (n) =>
      `INSERT INTO t (k, c, v, name, tags) VALUES (${n % 4}, ${n}, ${n % 10}, 'Name${n}', {${n % 7}: ${n}})`,
  );
  const table = [
    'CREATE TABLE t (k int, c int, v int, name text, tags map<int, int>, PRIMARY KEY (k, c))',
    ...rows,
  ].join(';');

  it.each([
    ['CREATE INDEX ON t (v)', 'v = 3', [3, 13, 23, 33]],
    ['CREATE INDEX ON t (entries(tags))', 'tags[2] = 9', [9]],
    ['CREATE INDEX ON t (c)', 'c = 7', [7]],
    ["CREATE INDEX ON t (v) USING 'sai'", 'v >= 8 AND v < 9', [8, 18, 28, 38]],
    ["CREATE INDEX ON t (v) USING 'sai'", 'k = 1 AND v = 1', [1, 21]],
    ["CREATE INDEX ON t (keys(tags)) USING 'sai'", 'tags CONTAINS KEY 6', [6, 13, 20, 27, 34]],
    [
      "CREATE INDEX ON t (name) USING 'sai' WITH OPTIONS = {'case_sensitive': 'false'}",
      "name = 'NAME12'",
      [12],
    ],
    [
      `CREATE CUSTOM INDEX ON t (name) ${SASI}`,
      "name LIKE 'Name2%' AND c < 23 ALLOW FILTERING",
      [2, 20, 21, 22],
    ],
    [
      `CREATE CUSTOM INDEX ON t (name) ${SASI} WITH OPTIONS = {'mode': 'CONTAINS'}`,
      "name LIKE '%9'",
      [9, 19, 29, 39],
    ],
  ])('%s reads only the rows with %s', async (index, where, expected) => {
    const { connection } = await start(`${table}; ${index}`);
    const cql = `SELECT c FROM t WHERE ${where}`;
    const found = await ints(connection, cql, { pageSize: 2 });
    expect(found.toSorted((a, b) => Number(a) - Number(b))).toEqual(expected);
    expect(await countsOf(connection, await tracePages(connection, cql))).toEqual([`${expected.length}/0`]);
  });

  it('follow updates and every kind of delete', async () => {
    const { simulator, connection } = await start(`${table}; CREATE INDEX ON t (v) USING 'sai'`);
    expect(await ints(connection, 'SELECT c FROM t WHERE v > 8')).toHaveLength(4);
    simulator.load(`USE ks; UPDATE t SET v = 0 WHERE k = 1 AND c = 9; DELETE FROM t WHERE k = 1 AND c > 20;
      DELETE FROM t WHERE k = 3; UPDATE t SET v = 9 WHERE k = 0 AND c = 0`);
    const { pages, traceId } = await connection.run({ cql: 'SELECT c FROM t WHERE v > 8', trace: true });
    expect(pages).toEqual([[[encodeInt(0)]]]);
    expect((await eventsOf(connection, traceId)).at(-1)?.activity).toContain(
      'post-filtered 1 row in 1 partition',
    );
  });

  it('are intersected at ONE, and united where replicas are reconciled', async () => {
    const { connection } = await start(
      `${table}; CREATE INDEX ON t (v) USING 'sai'; CREATE INDEX ON t (keys(tags)) USING 'sai'`,
    );
    const cql = 'SELECT c FROM t WHERE v = 3 AND tags CONTAINS KEY 6';
    for (const [consistency, counts] of [
      ['ONE', '1/0'],
      ['QUORUM', '8/0 8/0'],
    ] as const) {
      expect(await ints(connection, cql, { consistency, pageSize: 1 })).toEqual([13]);
      expect(await countsOf(connection, await tracePages(connection, cql, { consistency }))).toEqual([
        counts,
      ]);
    }
  });

  it('of SASI are traced as separate choices', async () => {
    const { connection } = await start(
      `${table}; CREATE CUSTOM INDEX a ON t (name) ${SASI}; CREATE CUSTOM INDEX b ON t (v) ${SASI}`,
    );
    const { traceId } = await connection.run({
      cql: "SELECT c FROM t WHERE name = 'Name3' AND v = 3 ALLOW FILTERING",
      trace: true,
    });
    expect((await eventsOf(connection, traceId)).map(({ activity }) => activity)).toEqual(
      expect.arrayContaining([
        `Index mean cardinalities are a:${-(2n ** 63n)},b:${-(2n ** 63n)}. Scanning with a.`,
        'Executing read on ks.t using index a',
      ]),
    );
  });

  it('find an address only where both SAI and the type order it within the range', async () => {
    const addresses = ['10.0.0.1', '2001:db8::1', '::1', '200.0.0.1'];
    const inserts = addresses.map((address, k) => `INSERT INTO h (k, at) VALUES (${k}, '${address}')`);
    const { connection } = await start(
      `CREATE TABLE h (k int PRIMARY KEY, at inet); CREATE INDEX ON h (at) USING 'sai'; ${inserts.join(';')}`,
    );
    expect(await ints(connection, "SELECT k FROM h WHERE at > '192.168.0.1'")).toEqual([3]);
    expect(await ints(connection, "SELECT k FROM h WHERE at < '192.168.0.1'")).toEqual([0, 2]);
  });

  it('give the nearest vectors of all nodes first', async () => {
    const script = [
      'CREATE TABLE p (k int PRIMARY KEY, odd boolean, at vector<float, 2>)',
      "CREATE INDEX ON p (at) USING 'sai' WITH OPTIONS = {'similarity_function': 'euclidean'}",
      "CREATE INDEX ON p (odd) USING 'sai'",
      ...range(1, 30).map((k) => `INSERT INTO p (k, odd, at) VALUES (${k}, ${k % 2 === 1}, [${k}, 1])`),
    ];
    const { connection } = await start(script.join(';'), { factor: 1 });
    expect(await ints(connection, 'SELECT k FROM p ORDER BY at ANN OF [10.2, 1] LIMIT 3')).toEqual([
      10, 11, 9,
    ]);
    expect(
      await ints(connection, 'SELECT k FROM p WHERE odd = true ORDER BY at ANN OF [10.2, 1] LIMIT 3'),
    ).toEqual([11, 9, 13]);
  });
});

it("estimates sizes for the node's own primary ranges", async () => {
  const { connection } = await start(GRID, { nodes: 1, factor: 1 });
  const where = "WHERE keyspace_name = 'ks' AND table_name = 't'";
  expect(
    await ints(connection, `SELECT cast(sum(partitions_count) AS int) FROM system.size_estimates ${where}`),
  ).toEqual([4]);
  const types = await connection.rows({
    cql: `SELECT range_type FROM system.table_estimates ${where} GROUP BY table_name, range_type`,
  });
  expect(types.map(([type]) => type && decodeText(type))).toEqual(['local_primary', 'primary']);
});
