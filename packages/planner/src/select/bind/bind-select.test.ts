import { parseCassandra } from '@cql-explain/grammar';
import type { BoundValue, Consistency } from '@cql-explain/values';
import { encodeInet, encodeInt, encodeText, packElements, packEntries } from '@cql-explain/values/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { schemaFromCql } from '../../schema/index.ts';
import {
  type BoundSelect,
  bindSelect,
  compareClusterings,
  matches,
  planSelect,
  requestRefusal,
  type SelectPlan,
  selectsClustering,
} from '../index.ts';

const SASI = 'org.apache.cassandra.index.sasi';
const schema = schemaFromCql(
  `CREATE TABLE t (j int, k int, c int, v int, tags set<int>, m map<int, int>, PRIMARY KEY ((j, k), c));
  CREATE TABLE words (k int, c text, PRIMARY KEY (k, c)) WITH CLUSTERING ORDER BY (c DESC);
  CREATE TABLE sai (k int PRIMARY KEY, s text, n int, plain text, ip inet, e vector<float, 2>);
  CREATE INDEX ON sai (s) USING 'sai' WITH OPTIONS = {'case_sensitive': 'false', 'ascii': 'true'};
  CREATE INDEX ON sai (n) USING 'sai';
  CREATE INDEX ON sai (e) USING 'sai';
  CREATE TABLE sasi (k int PRIMARY KEY, start text, part text, body text, csv text);
  CREATE CUSTOM INDEX ON sasi (start) USING '${SASI}.SASIIndex';
  CREATE CUSTOM INDEX ON sasi (part) USING '${SASI}.SASIIndex' WITH OPTIONS =
    {'mode': 'CONTAINS', 'analyzer_class': '${SASI}.analyzer.NonTokenizingAnalyzer', 'case_sensitive': 'false'};
  CREATE CUSTOM INDEX ON sasi (body) USING '${SASI}.SASIIndex' WITH OPTIONS = {'analyzed': 'true'};
  CREATE CUSTOM INDEX ON sasi (csv) USING '${SASI}.SASIIndex' WITH OPTIONS =
    {'analyzer_class': '${SASI}.analyzer.DelimiterAnalyzer'};`,
  'ks',
);

function plan(cql: string, within = schema): SelectPlan {
  const statement = parseCassandra(cql);
  const verdict = statement.kind === 'select' ? planSelect(within, statement, 'ks') : undefined;
  const found = verdict?.outcome === 'planned' ? verdict.plan : verdict?.prepared;
  if (!found) throw new Error(`No plan for ${cql}`);
  return found;
}

function bind(cql: string | SelectPlan, ...values: BoundValue[]): BoundSelect {
  return bindSelect(typeof cql === 'string' ? plan(cql) : cql, { values, clock: { micros: () => 0n } });
}

const ints = (...numbers: number[]): Buffer => packElements(numbers.map(encodeInt));
const upTo = (count: number): Buffer => ints(...Array.from({ length: count }, (_, number) => count - number));

describe('bound values', () => {
  test('an IN of 10,000 gives each key once, with its token', () => {
    const { partitions } = bind('SELECT * FROM sai WHERE k IN ?', upTo(10_000));
    const keys = partitions.kind === 'keys' ? partitions.keys : [];
    expect(keys).toHaveLength(10_000);
    expect(keys[0]).toEqual({ components: [encodeInt(1)], key: encodeInt(1), token: -4069959284402364209n });
  });

  test('a huge product of IN lists is refused before it is made', () => {
    expect(() => bind('SELECT * FROM t WHERE j IN ? AND k IN ?', upTo(10_000), upTo(10_000))).toThrow(
      'make 100000000 combinations, and the limit is 100000',
    );
  });

  test('an empty IN hides a null after it', () => {
    expect(bind('SELECT * FROM t WHERE j IN ? AND k IN ?', ints(), null).empty).toBe(true);
  });

  test('an unset limit is no limit', () => {
    expect(bind('SELECT * FROM t PER PARTITION LIMIT ? LIMIT ?', encodeInt(2), 'unset')).toMatchObject({
      perPartitionLimit: 2,
      limit: undefined,
    });
  });

  test('each condition keeps its values, with IN ? unpacked', () => {
    const { conditions } = bind('SELECT * FROM t WHERE j = 1 AND k IN ?', ints(3, 2));
    expect(conditions.map(({ values }) => values)).toEqual([[encodeInt(1)], [encodeInt(3), encodeInt(2)]]);
  });

  test.each([
    ['SELECT * FROM sai WHERE k = ?', 'unset', 'Invalid unset value for column k'],
    ['SELECT * FROM sai WHERE k IN ?', null, 'Invalid null value for column k'],
    ['SELECT * FROM words WHERE k = 1 AND c > ?', 'unset', 'Invalid unset value for column c'],
    ['SELECT * FROM sai WHERE token(k) > ?', null, 'Invalid null token value'],
    ['SELECT * FROM sai WHERE n = ?', 'unset', 'Unsupported unset value for column n'],
    ['SELECT * FROM t WHERE m[?] = 1 ALLOW FILTERING', null, 'Unsupported null map key for column m'],
    ['SELECT * FROM t LIMIT ?', null, 'Invalid null value of limit'],
    ['SELECT * FROM sai ORDER BY e ANN OF [1, 0] LIMIT ?', encodeInt(1001), 'LIMIT was 1001'],
    ['SELECT * FROM sai ORDER BY e ANN OF [1, 0] LIMIT ?', 'unset', 'Top-K queries must have a limit'],
    [
      'SELECT * FROM sai ORDER BY e ANN OF [1, 0] PER PARTITION LIMIT ? LIMIT 1',
      encodeInt(1),
      'per-partition limits',
    ],
    ['SELECT * FROM sasi WHERE start LIKE ?', encodeText('%a'), 'only supported on properly indexed columns'],
    ['SELECT * FROM words WHERE k = 1 AND (c) > (?)', null, 'Invalid null value in condition'],
  ] as const)('%s refuses %s', (cql, value, message) => {
    expect(() => bind(cql, value)).toThrow(message);
  });
});

describe('slices', () => {
  test('an empty value comes last in DESC order', () => {
    const { slices } = bind("SELECT * FROM words WHERE k = 1 AND c IN ('', 'a', 'b')").clustering;
    expect(slices.map(({ start }) => String(start.prefix))).toEqual(['b', 'a', '']);
  });

  test('a tuple range selects the rows that compare so, whatever the directions', () => {
    const digits = [0, 1, 2];
    const rows = digits.flatMap((a) => digits.flatMap((b) => digits.map((c) => [a, b, c])));
    const tuple = fc.array(fc.constantFrom(...digits), { minLength: 1, maxLength: 3 });
    const direction = fc.constantFrom('ASC', 'DESC');
    const compare = (row: number[], end: number[]): number =>
      end.map((digit, place) => (row[place] ?? 0) - digit).find((order) => order !== 0) ?? 0;
    const relation = (end: number[], operator: string): string =>
      `(${['a', 'b', 'c'].slice(0, end.length)}) ${operator} (${end})`;
    const property = fc.property(
      fc.tuple(direction, direction, direction),
      tuple,
      fc.boolean(),
      tuple,
      fc.boolean(),
      ([a, b, c], lower, withLower, upper, withUpper) => {
        const planned = plan(
          `SELECT * FROM m WHERE k = 0 AND ${relation(lower, withLower ? '>=' : '>')} AND ${relation(upper, withUpper ? '<=' : '<')}`,
          schemaFromCql(
            `CREATE TABLE m (k int, a int, b int, c int, PRIMARY KEY (k, a, b, c)) WITH CLUSTERING ORDER BY (a ${a}, b ${b}, c ${c})`,
            'ks',
          ),
        );
        const { clustering } = bind(planned);
        expect(
          rows.filter((row) => selectsClustering(planned.table, clustering, row.map(encodeInt))),
        ).toEqual(
          rows.filter(
            (row) =>
              compare(row, lower) >= (withLower ? 0 : 1) && compare(row, upper) <= (withUpper ? 0 : -1),
          ),
        );
        for (const { start, end } of clustering.slices)
          expect(compareClusterings(planned.table, start.prefix, end.prefix)).toBeLessThanOrEqual(0);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('predicates', () => {
  const map = packEntries([
    [encodeInt(1), encodeInt(10)],
    [encodeInt(2), encodeInt(20)],
  ]);

  test.each([
    ['t WHERE v > 1', encodeInt(2), encodeInt(1)],
    ['t WHERE v <= -1', encodeInt(-1), null],
    ['t WHERE v IN (9, 1, 5)', encodeInt(9), encodeInt(2)],
    ['t WHERE v IN (1, null, 2)', encodeInt(1), encodeInt(2)],
    ['t WHERE tags CONTAINS 2', ints(1, 2), ints(1, 3)],
    ['t WHERE m CONTAINS 20', map, packEntries([[encodeInt(20), encodeInt(1)]])],
    ['t WHERE m CONTAINS KEY 2', map, packEntries([[encodeInt(1), encodeInt(2)]])],
    [
      't WHERE m[2] = 20',
      map,
      packEntries([
        [encodeInt(1), encodeInt(20)],
        [encodeInt(2), encodeInt(1)],
      ]),
    ],
    ["sai WHERE s = 'eclair'", encodeText('Éclair'), encodeText('Éclairs')],
    ["sai WHERE plain = 'a' AND n = 1", encodeText('a'), encodeText('A')],
    ["sai WHERE ip < '192.168.0.1'", encodeInet('2001:db8::1'), encodeInet('192.168.0.1')],
    ["sai WHERE ip < '192.168.0.1' AND n = 1", encodeInet('10.0.0.1'), encodeInet('2001:db8::1')],
    ["sai WHERE ip > '127.0.0.1' AND n = 1 AND k = 1", encodeInet('2001:db8::1'), encodeInet('::1')],
    ["sai WHERE ip > '127.0.0.1' AND n = 1", encodeInet('192.168.0.1'), encodeInet('2001:db8::1')],
    ["sai WHERE ip > '127.0.0.1' AND s = 'a'", encodeInet('2001:db8::1'), encodeInet('10.0.0.1')],
    ["sasi WHERE start LIKE 'ap%'", encodeText('apple'), encodeText('Apple')],
    ["sasi WHERE start LIKE 'a%e'", encodeText('a%e'), encodeText('apple')],
    ["sasi WHERE part LIKE '%PL%'", encodeText('apple'), encodeText('pal')],
    ["sasi WHERE part LIKE '%ple'", encodeText('APPLE'), encodeText('le')],
    ["sasi WHERE body LIKE 'pi app%'", encodeText('An apple pie.'), encodeText('A pie')],
    ["sasi WHERE csv LIKE 'b c'", encodeText('a,b c'), encodeText('a,b,c')],
  ])('%s', (from, passing, failing) => {
    const planned = plan(`SELECT * FROM ${from} ALLOW FILTERING`);
    const { indexPredicates, filters } = bind(planned);
    const tests = [...indexPredicates, ...filters].filter(
      ({ condition }) => condition === planned.conditions[0],
    );
    expect(tests.map((predicate) => [matches(predicate, passing), matches(predicate, failing)])).toEqual([
      [true, false],
    ]);
  });
});

describe('requests', () => {
  const keys = 'FROM t WHERE j = 1 AND k IN (1, 2)';
  const inFilter = "* FROM sai WHERE n = 1 AND plain IN ('a', 'b') ALLOW FILTERING";

  test.each<[string, Consistency, number | undefined, number, string | undefined]>([
    [`* ${keys}`, 'ANY', 10, 3, 'consistency'],
    [`* ${keys}`, 'SERIAL', undefined, 3, 'consistency'],
    [`* ${keys}`, 'SERIAL', 10, 3, undefined],
    [`* ${keys} LIMIT 10`, 'SERIAL', 10, 3, 'consistency'],
    [`count(*) ${keys}`, 'SERIAL', undefined, 3, undefined],
    ['* FROM sai ORDER BY e ANN OF [1, 0] LIMIT 1', 'LOCAL_SERIAL', 10, 3, 'consistency'],
    [`* ${keys} ORDER BY c LIMIT 1`, 'ONE', 10, 3, 'order-with-paged-in'],
    [`* ${keys} ORDER BY c`, 'ONE', undefined, 3, undefined],
    [`* ${keys} AND c IN () ORDER BY c`, 'ONE', 10, 3, undefined],
    [inFilter, 'QUORUM', 10, 3, 'index-with-in-filter'],
    [inFilter, 'QUORUM', 10, 1, undefined],
    [inFilter, 'LOCAL_ONE', 10, 3, undefined],
  ])(
    'SELECT %s at %s, page size %s, factor %i: %s',
    (text, consistency, pageSize, replicationFactor, reason) => {
      const planned = plan(`SELECT ${text}`);
      expect(
        requestRefusal(planned, bind(planned), { consistency, pageSize, replicationFactor })?.reason.kind,
      ).toBe(reason);
    },
  );
});
