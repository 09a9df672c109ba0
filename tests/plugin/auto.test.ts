import { AsyncLocalStorage } from 'node:async_hooks';
import type { AutoExplainOptions, Report } from '@cql-explain/driver-plugin';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { shapeOf } from '../../packages/driver-plugin/src/auto/shape.ts';
import { Recorder } from './recorder.ts';
import { type Started, start } from './set-ups.ts';

const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

describe.each(['plugin on the simulator', 'server embedded'] as const)('%s', (setUp) => {
  let at: Started;
  beforeAll(async () => {
    at = await start(setUp);
    await at.bare.execute('CREATE TABLE log (id int PRIMARY KEY, seen list<int>)');
  });
  afterAll(() => at.close());

  /** Every statement is slow. `drained` waits for all before it, since they are explained in order. */
  async function watching(options: Partial<AutoExplainOptions> = {}) {
    const reports: Report[] = [];
    const errors: unknown[] = [];
    const requestTracker = new Recorder();
    const auto = {
      thresholdMs: 0,
      onReport: (report: Report) => reports.push(report),
      onError: (error: unknown) => errors.push(error),
      ...options,
    };
    const client = await at.open({ requestTracker }, { auto });
    async function drained() {
      await client.execute('SELECT id AS last FROM log WHERE id = 0');
      await eventually(() => expect(reports.at(-1)?.statement).toContain('AS last'));
      return reports.slice(0, -1);
    }
    return { client, reports, errors, drained, requestTracker };
  }

  test('explains each shape once, without its literals', async () => {
    const { client, drained, errors } = await watching();
    for (const colour of ['crimson', 'teal'])
      await client.execute(`SELECT * FROM t WHERE colour = '${colour}' ALLOW FILTERING`);
    await client.execute('DESCRIBE KEYSPACES');
    await client.execute('EXPLAIN SELECT c FROM t');
    const reports = await drained();
    expect(reports).toMatchObject([{ mode: 'estimated', rows: { value: 20 } }]);
    expect(JSON.stringify(reports)).not.toContain('crimson');
    expect(errors).toEqual([]);
  });

  test('explains again after the interval, and keeps literals when told to', async () => {
    const { client, drained } = await watching({ intervalMs: 0, redact: false });
    const queries = ['SELECT * FROM t WHERE p = 1', 'SELECT * FROM t WHERE p = 2'];
    for (const query of queries) await client.execute(query);
    expect((await drained()).map(({ statement }) => statement)).toEqual(queries);
  });

  test('covers batches, streams and callbacks, and never runs a write again', async () => {
    const { client, drained } = await watching();
    const query = 'UPDATE log SET seen = seen + ? WHERE id = 1';
    await new Promise((resolve) => client.execute(query, [[1]], { prepare: true }, resolve));
    await client.batch([{ query, params: [[2]] }], { prepare: true });
    await client.stream('SELECT * FROM t', [], { fetchSize: 25 }).toArray();
    expect((await drained()).map(({ kind }) => kind)).toEqual(['update', 'batch', 'select']);
    expect((await at.bare.execute('SELECT seen FROM log WHERE id = 1')).first().seen).toEqual([1, 2]);
  });

  test('calls back in the async context of each statement', async () => {
    const context = new AsyncLocalStorage<string>();
    const seen: unknown[] = [];
    const { client } = await watching({ onReport: () => seen.push(context.getStore()) });
    await Promise.all(
      ['p', 'c'].map((column) => context.run(column, () => client.execute(`SELECT ${column} FROM t`))),
    );
    await eventually(() => expect(seen.toSorted()).toEqual(['c', 'p']));
    context.disable();
  });

  test('its own failures go to onError and no further', async () => {
    const onError = vi.fn(() => Promise.reject(new Error('onError failed too')));
    const { client } = await watching({
      onReport: () => Promise.reject(new Error('onReport failed')),
      onError,
    });
    await expect(client.execute('SELECT * FROM none')).rejects.toThrow('does not exist');
    expect((await client.execute('SELECT * FROM t')).rowLength).toBe(60);
    await eventually(() =>
      expect(onError.mock.calls.flat().map(String)).toEqual([
        expect.stringContaining('none'),
        'Error: onReport failed',
      ]),
    );
  });

  test('a flood of shapes fills a short queue, and the rest are dropped', async () => {
    const { client, reports, drained } = await watching();
    await Promise.all(
      Array.from({ length: 60 }, (_, n) => client.execute(`SELECT c AS c${n} FROM t WHERE p = 1`)),
    );
    await eventually(() => expect(reports.length).toBeGreaterThanOrEqual(16));
    expect((await drained()).length).toBeLessThan(60);
  });

  test('after shutdown it sends nothing and tells nobody', async () => {
    const { client, reports, errors, requestTracker } = await watching();
    await client.execute('SELECT * FROM t');
    await client.shutdown();
    await at.client.execute('EXPLAIN SELECT * FROM t');
    expect([reports, errors, requestTracker.sent.length]).toEqual([[], [], 1]);
  });
});

test.each([
  ['SELECT * FROM t WHERE p IN (1, -2, 3)', 'SELECT *  FROM t\nWHERE p IN (?)', true],
  ["UPDATE t SET m = {'a': 1.5e3, 'it''s': 0xff}", 'UPDATE t SET m = {$$b$$: true}', true],
  ['DELETE FROM t WHERE id = ab6962dd-3f90-11e7-8f61-eabfa4a803e2', 'DELETE FROM t WHERE id = 4', true],
  ['SELECT * FROM t1', 'SELECT * FROM t2', false],
  ['SELECT "1" FROM t', 'SELECT "2" FROM t', false],
])('the shapes of %s and %s are the same: %s', (one, other, same) => {
  expect(shapeOf([one]) === shapeOf([other])).toBe(same);
});
