import { describe, expect, it } from 'vitest';
import { COUNT_CASES, COUNTS_TABLE, manyTombstones, readOf } from './count-cases.ts';
import { countsOf, eventsOf, ints, start, tracePages } from './support.ts';

describe('what a trace counts', () => {
  it.each(COUNT_CASES)('$name', async (example) => {
    let now = Date.now();
    const { connection } = await start([COUNTS_TABLE, ...example.writes(1)].join(';'), { clock: () => now });
    now += (example.later ?? 0) * 1000;
    const traces = await tracePages(connection, readOf(example, 1), { pageSize: example.pageSize ?? 5000 });
    expect(await countsOf(connection, traces)).toEqual(example.pages);
  });
});

describe('tombstone thresholds', () => {
  it('warns above 1,000', async () => {
    const { connection } = await start(
      [COUNTS_TABLE, ...manyTombstones(1, 1000), ...manyTombstones(2, 1001)].join(';'),
    );
    expect((await connection.run({ cql: 'SELECT c FROM t WHERE k = 1' })).warnings).toEqual([]);
    const { warnings, traceId } = await connection.run({ cql: 'SELECT c FROM t WHERE k = 2', trace: true });
    expect(warnings).toEqual([
      expect.stringMatching(/^Read 1 live rows and 1001 tombstone cells for query SELECT/),
    ]);
    expect((await eventsOf(connection, traceId)).map(({ activity }) => activity)).toContain(
      'Read 1 live rows and 1001 tombstone cells (see tombstone_warn_threshold)',
    );
  });

  it('fails above 100,000, with the trace id on the error', async () => {
    const { connection } = await start([COUNTS_TABLE, ...manyTombstones(1, 100_001)].join(';'), {
      nodes: 1,
      factor: 1,
    });
    expect(await ints(connection, 'SELECT c FROM t WHERE k = 1 AND c > 0')).toEqual([100_001]);
    const query = 'SELECT c FROM t WHERE k = 1 LIMIT 1';
    const { message, traceId } = await connection.send({ kind: 'query', query, consistency: 'ONE' }, true);
    expect(message).toMatchObject({ code: 'read-failure', failures: [{ address: '127.0.0.1', reason: 1 }] });
    expect(await countsOf(connection, [traceId])).toEqual(['0/100001']);
  });
});
