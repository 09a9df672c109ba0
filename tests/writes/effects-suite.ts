import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { countsOf, untilIndexed } from '../simulator/support.ts';
import type { Backend } from '../support/explain.ts';
import { type AnyWriteReport, startWriting, type Writing } from './support.ts';

const SCHEMA = [
  `CREATE TABLE person (k int, c int, name text, age int, city text, note text, tags set<text>, scores list<int>,
     team text STATIC, PRIMARY KEY (k, c))`,
  "CREATE CUSTOM INDEX name_idx ON person (name) USING 'org.apache.cassandra.index.sasi.SASIIndex'",
  "CREATE INDEX age_idx ON person (age) USING 'sai'",
  'CREATE INDEX tags_idx ON person (tags)',
  "CREATE INDEX team_idx ON person (team) USING 'sai'",
  `CREATE MATERIALIZED VIEW by_city AS SELECT k, c, city, age FROM person
     WHERE k IS NOT NULL AND c IS NOT NULL AND city IS NOT NULL PRIMARY KEY (k, city, c)`,
  `CREATE MATERIALIZED VIEW notes AS SELECT k, c, note FROM person
     WHERE k IS NOT NULL AND c < 5 PRIMARY KEY (k, c) WITH CLUSTERING ORDER BY (c DESC)`,
  'CREATE TABLE session (k int PRIMARY KEY, a int, b int) WITH default_time_to_live = 1000',
];

/** Each index, its column, and conditions that between them find every value that the cases use. */
const INDEXES = [
  ['age_idx', 'sai', 'age', ['age > 0']],
  ['name_idx', 'sasi', 'name', ["name LIKE 'A%'"]],
  ['tags_idx', 'legacy', 'tags', ["tags CONTAINS 'x'", "tags CONTAINS 'y'"]],
  ['team_idx', 'sai', 'team', ["team = 'red'"]],
] as const;
const VIEWS = [
  ['by_city', 'age'],
  ['notes', 'note'],
] as const;

/** Rows 1 and 2 are full, row 3 has only a name, and there is no row 4 or 9. `#` is the case's partition. */
const BEFORE = [
  ...[1, 2].map(
    (c) =>
      `UPDATE person SET name = 'Ann', age = 30, city = 'Oslo', note = 'n', tags = tags + {'x'}, scores = scores + [7, 8, 7] WHERE k = # AND c = ${c}`,
  ),
  "INSERT INTO person (k, c, name) VALUES (#, 3, 'Abe')",
];

const ROW = 'WHERE k = # AND c = 1';

/**
 * A write, the tombstones that its report names, and how many a later read of each table passes.
 * `hides` is for the kinds that no trace counts: an older write that the tombstone must swallow.
 */
const CASES: readonly { cql: string; note?: string; read?: Record<string, number>; hides?: string }[] = [
  { cql: "INSERT INTO person (k, c, name, city) VALUES (#, 4, 'Al', 'Rome')" },
  { cql: "INSERT INTO person (k, c, note) VALUES (#, 9, 'outside the view')" },
  { cql: `UPDATE person SET age = 31 ${ROW}` },
  { cql: 'UPDATE person SET age = 31 WHERE k = # AND c = 3' },
  { cql: 'UPDATE person SET age = 31 WHERE k = # AND c = 4' },
  { cql: `UPDATE person SET scores = scores + [1] ${ROW}` },
  { cql: `UPDATE person SET tags = tags + {'y'} ${ROW}` },
  { cql: "UPDATE person SET team = 'red' WHERE k = #" },
  { cql: "UPDATE person SET city = 'Rome' WHERE k = # AND c = 3" },
  { cql: `UPDATE person SET city = 'Oslo', age = 30 ${ROW}` },
  { cql: `UPDATE person USING TIMESTAMP 5 SET age = 31, city = 'Rome' ${ROW}` },
  { cql: `UPDATE person SET scores = scores - [5] ${ROW}` },
  {
    cql: `UPDATE person SET city = 'Rome' ${ROW}`,
    note: '1 from changing the key of a row in view by_city',
    read: { by_city: 1 },
  },
  {
    cql: `UPDATE person SET city = null ${ROW}`,
    note: '1 from writing null to city; 1 from removing a row in view by_city',
    read: { person: 1, by_city: 1 },
  },
  {
    cql: `UPDATE person SET name = null, age = null ${ROW}`,
    note: '2 from writing null to name, age; 1 from writing null to age in view by_city',
    read: { person: 2, by_city: 1 },
  },
  {
    cql: 'UPDATE person SET age = null WHERE k = # AND c = 3',
    note: '1 from writing null to age',
    read: { person: 1 },
  },
  {
    cql: `UPDATE person SET scores = scores - [7] ${ROW}`,
    note: '2 from deleting from scores',
    read: { person: 2 },
  },
  {
    cql: `UPDATE person SET tags = tags - {'x'} ${ROW}`,
    note: '1 from deleting from tags',
    read: { person: 1 },
  },
  { cql: `DELETE tags['y'] FROM person ${ROW}`, note: '1 from deleting from tags', read: { person: 1 } },
  {
    cql: `UPDATE person SET tags = {'y'} ${ROW}`,
    note: '1 from replacing all of tags',
    hides: `UPDATE person USING TIMESTAMP 5 SET tags = tags + {'old'} ${ROW}`,
  },
  {
    cql: `DELETE FROM person ${ROW}`,
    note: '1 from deleting a row; 1 from removing a row in view by_city; 1 from removing a row in view notes',
    read: { person: 1, by_city: 1, notes: 1 },
  },
  { cql: 'DELETE FROM person WHERE k = # AND c = 4', note: '1 from deleting a row', read: { person: 1 } },
  {
    cql: 'DELETE FROM person WHERE k = # AND c > 2',
    note: '1 from deleting a range of rows; 1 from removing a row in view notes',
    read: { person: 2, notes: 1 },
  },
  {
    cql: 'DELETE FROM person WHERE k = #',
    note: '1 from deleting a partition; 2 from removing a row in view by_city; 3 from removing a row in view notes',
    read: { by_city: 2, notes: 3 },
    hides: 'INSERT INTO person (k, c) VALUES (#, 9) USING TIMESTAMP 5',
  },
  {
    cql: `UPDATE person USING TTL 1000 SET name = 'Amy', note = 'm' ${ROW}`,
    note: '2 from the TTL running out on name, note; 1 from the TTL running out on note in view notes',
    read: { person: 2, notes: 1 },
  },
  {
    cql: 'INSERT INTO session (k, a, b) VALUES (#, 1, 2)',
    note: "2 from the table's default TTL running out on a, b",
    read: { session: 2 },
  },
  { cql: 'INSERT INTO session (k, a, b) VALUES (#, 1, 2) USING TTL 0' },
  {
    cql: `BEGIN BATCH UPDATE person SET city = 'Rome' ${ROW}; UPDATE person SET name = null WHERE k = # AND c = 2 APPLY BATCH`,
    note: '1 from writing null to name; 1 from changing the key of a row in view by_city',
    read: { person: 1, by_city: 1 },
  },
];

/** The indexes, views and tombstones that a report names, against what the cluster then holds. */
export function effectsSuite(backend: Backend) {
  describe(`what a write does, ${backend}`, () => {
    let writing: Writing;
    beforeAll(async () => {
      writing = await startWriting(backend, 1, SCHEMA);
      await untilIndexed(writing.connection, writing.keyspace, INDEXES.length);
    });
    afterAll(() => writing.close());

    async function contents(k: number) {
      const held = new Map<string, string>();
      const keep = async (name: string, queries: readonly string[]) =>
        held.set(name, (await Promise.all(queries.map(writing.rows))).join());
      await Promise.all([
        keep('person', [`SELECT * FROM person WHERE k = ${k}`, `SELECT * FROM session WHERE k = ${k}`]),
        ...INDEXES.map(([name, , column, conditions]) =>
          keep(
            name,
            conditions.map(
              (test) => `SELECT c, ${column}, maxwritetime(${column}) FROM person WHERE k = ${k} AND ${test}`,
            ),
          ),
        ),
        ...VIEWS.map(([name, column]) =>
          keep(name, [
            `SELECT c, ${name === 'by_city' ? 'city, ' : ''}${column}, writetime(${column}) FROM ${name} WHERE k = ${k}`,
          ]),
        ),
      ]);
      return held;
    }

    /** Read after every TTL of the cases has run out. */
    async function tombstonesRead(table: string, k: number) {
      const nowInSeconds = Math.floor(Date.now() / 1000) + 2000;
      const { traceId } = await writing.connection.run({
        cql: `SELECT * FROM ${table} WHERE k = ${k}`,
        nowInSeconds,
        trace: true,
      });
      return vi.waitFor(
        async () => {
          const [counts = ''] = await countsOf(writing.connection, [traceId]);
          expect(counts).toMatch(/^\d+\/\d+$/);
          return Number(counts.split('/')[1]);
        },
        { timeout: 30_000, interval: 20 },
      );
    }

    const facts = ({
      indexes,
      materializedViews,
      createsTombstones,
      mutationBytes,
      notes = [],
    }: AnyWriteReport) => ({
      indexes,
      materializedViews,
      createsTombstones,
      mutationBytes,
      notes: notes.filter((note) => /^(Tombstones|Not certain)/.test(note)),
    });

    test.each(CASES.map((each, k) => ({ ...each, k })))(
      '$cql',
      async ({ cql, note, read = {}, hides, k }) => {
        const here = (text: string) => text.replaceAll('#', String(k));
        for (const statement of BEFORE) await writing.client.execute(here(statement));
        const before = await contents(k);
        const { report: dryRun } = await writing.explain(`EXPLAIN ${here(cql)}`);
        expect(await contents(k)).toEqual(before);

        const { report } = await writing.explain(`EXPLAIN ANALYZE ${here(cql)}`);
        const after = await contents(k);
        const changed = ([name]: readonly [string, ...unknown[]]) => before.get(name) !== after.get(name);
        expect(facts(report)).toMatchObject({
          indexes: INDEXES.filter(changed).map(([name, type]) => ({ name, type })),
          materializedViews: VIEWS.filter(changed).map(([name]) => name),
          createsTombstones: note !== undefined,
          notes: note ? [`Tombstones: ${note}.`] : [],
        });
        expect(facts(dryRun)).toEqual(facts(report));

        const tables = cql.includes('session') ? ['session'] : ['person', 'by_city', 'notes'];
        const counts = await Promise.all(tables.map((table) => tombstonesRead(table, k)));
        expect(counts).toEqual(tables.map((table) => read[table] ?? 0));
        if (hides === undefined) return;
        await writing.client.execute(here(hides));
        expect(await contents(k)).toEqual(after);
      },
    );

    test('says what it is unsure of where it may not read', async () => {
      const { report } = await writing.explain(
        "EXPLAIN (COSTS OFF, SUMMARY) UPDATE person SET city = 'Rome', name = null WHERE k = 0 AND c = 1",
      );
      expect(report.summary?.probes).toBe(0);
      expect(report.notes).toEqual([
        'Tombstones: 1 from writing null to name; possibly 1 from changing the key of a row in view by_city.',
        'Not certain, because it depends on stored data that was not read: index name_idx, view notes, the possible tombstones.',
      ]);
    });

    test('reads nothing where stored data cannot change the answer', async () => {
      const { report } = await writing.explain(
        'EXPLAIN (SUMMARY, ADVICE OFF) INSERT INTO session (k, a) VALUES (0, 1)',
      );
      expect(report.summary?.probes).toBe(0);
    });

    test('reads only the first rows under a wide deletion', async () => {
      const inserts = Array.from(
        { length: 150 },
        (_, c) => `INSERT INTO person (k, c, city) VALUES (-1, ${c + 10}, 'Oslo')`,
      );
      await writing.client.execute(`BEGIN BATCH ${inserts.join(' ')} APPLY BATCH`);
      const { report } = await writing.explain(
        'EXPLAIN (SUMMARY, ADVICE OFF) DELETE FROM person WHERE k = -1 AND c > 0',
      );
      expect(report.summary).toMatchObject({ probes: 1, rowsRead: 101 });
      expect(report.notes?.[0]).toContain('101 and possibly more from removing a row in view by_city');
    });
  });
}
