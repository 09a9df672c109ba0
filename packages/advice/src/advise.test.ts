import { parseCassandra, type SelectStatement } from '@cql-explain/grammar';
import { bindSelect, planSelect, schemaFromCql } from '@cql-explain/planner/internal';
import { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from '@cql-explain/report/internal';
import { describe, expect, it } from 'vitest';
import { advise } from './advise.ts';
import type { ReadFigures, SelectFacts } from './facts.ts';
import { DEFAULT_THRESHOLDS } from './thresholds.ts';

const schema = schemaFromCql(
  `CREATE TABLE t (k int, c int, v text, PRIMARY KEY (k, c));
   CREATE TABLE t_by_v (v text PRIMARY KEY);
   CREATE TABLE events (k int, day int, v text, PRIMARY KEY (k, day)) WITH default_time_to_live = 3600;
   CREATE TABLE odd (k int PRIMARY KEY, "a ""b" text);
   CREATE TABLE hits (k int, c int, n counter, PRIMARY KEY (k, c))`,
  'ks',
);

/** Facts that no small test cluster can give: other versions, huge counts, aborted reads. */
function adviceOf(cql: string, more: Partial<SelectFacts> = {}, figures: Partial<ReadFigures> = {}) {
  const statement = parseCassandra(cql) as SelectStatement;
  const verdict = planSelect(schema, statement, 'ks');
  const plan = verdict.outcome === 'planned' ? verdict.plan : verdict.withFiltering;
  const { table, conditions } = verdict.outcome === 'planned' ? verdict.plan : verdict;
  const bindings = { values: [], clock: { micros: () => 0n } };
  const unknown = unknownFigure();
  const facts: SelectFacts = {
    ...{ schema, statement, table, conditions, plan, bindings, keyspace: 'ks', redact: false },
    kind: 'select',
    consistency: 'ONE',
    thresholds: DEFAULT_THRESHOLDS,
    cluster: { majorVersion: 5, nodes: 3, sasiEnabled: undefined },
    refusal: verdict.outcome === 'refused' ? verdict : undefined,
    bound: plan && bindSelect(plan, bindings),
    figures: {
      rows: unknown,
      rowsRead: unknown,
      filteredRows: unknown,
      tombstones: unknown,
      replicas: unknown,
      pages: unknown,
      ...figures,
    },
    profiles: [],
    troubledNodes: [],
    rowsReadUnder: () => undefined,
    tombstoneAlarm: undefined,
    liveRows: undefined,
    usualPartitionRows: undefined,
    ...more,
  };
  return advise(facts, []);
}

function ddlOf(cql: string, majorVersion = 5, sasiEnabled?: boolean) {
  const [advice] = adviceOf(cql, { cluster: { majorVersion, nodes: 3, sasiEnabled } });
  return advice?.fixes.flatMap((fix) => fix.cql.slice(0, 1));
}

describe('index advice', () => {
  it('offers only the kinds that the version has', () => {
    const sasi =
      "CREATE CUSTOM INDEX t_v_sasi ON ks.t (v) USING 'org.apache.cassandra.index.sasi.SASIIndex';";
    const table = 'CREATE TABLE ks.t_by_v_2 (v text, k int, c int, PRIMARY KEY (v, k, c));';
    const query = "SELECT * FROM t WHERE v = 'x'";
    expect(ddlOf(query, 4)).toEqual(['CREATE INDEX t_v_idx ON ks.t (v);', table]);
    expect(ddlOf(query, 4, true)).toEqual(['CREATE INDEX t_v_idx ON ks.t (v);', sasi, table]);
    expect(ddlOf(query, 3)).toContain(sasi);
  });

  it('leaves out a kind that refuses the name of the column', () => {
    expect(ddlOf(`SELECT * FROM odd WHERE "a ""b" = 'x'`)?.[0]).toBe(
      `CREATE INDEX odd_ab_idx ON ks.odd ("a ""b") USING 'legacy_local_table';`,
    );
  });

  it('offers no index where none is allowed', () => {
    expect(adviceOf('SELECT * FROM hits WHERE n = 1')).toMatchObject([
      { code: 'key-mismatch', severity: 'error' },
    ]);
  });
});

describe('tombstones-read', () => {
  const QUEUE = 'SELECT * FROM t WHERE k = 1 LIMIT 10';

  it('is an error for an aborted read, with what was counted until then', () => {
    const advice = adviceOf(QUEUE, { tombstoneAlarm: 'aborted' }, { tombstones: lowerBoundFigure(100_001) });
    expect(advice).toMatchObject([
      { severity: 'error', message: expect.stringContaining('at least 100001 tombstones') },
    ]);
  });

  it('suspects them where the first rows of a partition time out, unless a node is in trouble', () => {
    expect(adviceOf(QUEUE, { tombstoneAlarm: 'timed-out' })[0]?.message).toMatch(/timed out.*most likely/);
    const troubledNodes = [{ state: 'silent', addresses: ['10.0.0.2'], blocksStatement: true }] as const;
    expect(adviceOf(QUEUE, { tombstoneAlarm: 'timed-out', troubledNodes }).map(({ code }) => code)).toEqual([
      'unreachable-node',
    ]);
  });

  it("blames the table's TTL, and names a bucket that the table lacks", () => {
    const [advice] = adviceOf('SELECT * FROM events WHERE k = 1', {}, { tombstones: exactFigure(1001) });
    expect(advice?.message).toContain("the table's rows expire after 1 hour");
    expect(advice?.fixes[1]?.cql[0]).toMatch(
      /PRIMARY KEY \(\(k, day_key\), day\)\) WITH default_time_to_live = 3600;$/,
    );
  });

  it.each([
    ['at the threshold', { tombstones: exactFigure(1000) }],
    ['on a doubtful estimate', { tombstones: estimatedFigure(2000, { low: 200, high: 9000 }) }],
    ['among far more live rows', { tombstones: exactFigure(2000), rowsRead: exactFigure(50_000) }],
  ])('is silent %s', (_, figures) => {
    expect(adviceOf('SELECT * FROM t', {}, figures).map(({ code }) => code)).toEqual(['full-scan']);
  });
});
