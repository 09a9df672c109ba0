import { withExplain } from '@cql-explain/driver-plugin';
import type cassandra from 'cassandra-driver';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { connect } from '../support/cassandra.ts';
import { Recorder } from './recorder.ts';
import { type Started, start } from './set-ups.ts';

let at: Started;
beforeAll(async () => {
  at = await start('plugin on the simulator');
  await at.bare.execute('CREATE TABLE explain (id int PRIMARY KEY)');
});
afterAll(() => at.close());

/** All that an application can see of a fixed series of calls. */
async function observe(wrap: (client: cassandra.Client) => cassandra.Client) {
  const requestTracker = new Recorder();
  const client = wrap(await connect(at.address, { keyspace: at.keyspace, requestTracker }));
  const seen: unknown[] = [];
  const note = (outcome: unknown) =>
    seen.push(outcome instanceof Error ? [outcome.name, outcome.message, { ...outcome }] : outcome);
  const byCallback = (method: 'execute' | 'eachRow' | 'batch', ...args: unknown[]) =>
    new Promise((resolve) => {
      const done = (error: unknown, result?: { rowLength: number }) =>
        resolve([note(error), note(result?.rowLength)]);
      note(Reflect.apply(client[method], client, [...args, done]));
    });
  const onRow = (index: number, row: unknown) => note([index, row]);
  const read = 'SELECT * FROM t WHERE p = 1';
  const write = ["UPDATE t SET colour = 'teal' WHERE p = 1 AND c = 1"];

  for (const query of [
    read,
    '/* EXPLAIN */ SELECT * FROM explain',
    'EXPLAINED',
    'SELECT * FROM none',
    'LIST ROLES',
    'GRANT EXECUTE ON explain.t TO nobody',
    '',
    undefined,
  ]) {
    await client.execute(query).then(note, note);
  }
  await client.execute(read, [], { executionProfile: 'none' }).catch(note);
  await client.batch(write).then(note);
  await client.batch([]).catch(note);
  await client.batch(null).catch(note);
  await byCallback('execute', read);
  await byCallback('execute', 'nonsense', [], { prepare: true });
  await byCallback('batch', write);
  await byCallback('eachRow', read, [], onRow);
  await byCallback('eachRow', read, [], { fetchSize: 4, autoPage: true }, onRow);
  note(await client.stream(read, [], { fetchSize: 4 }).toArray());
  note(await client.stream(read, [], () => {}).toArray());
  await client.shutdown();
  await client.execute(read).catch(note);
  return { seen, sent: requestTracker.sent, shutdowns: requestTracker.shutdowns, keys: Object.keys(client) };
}

test('ordinary statements give the same results, errors and requests', async () => {
  const bare = await observe((client) => client);
  const onReport = vi.fn();
  expect(bare.sent.length).toBeGreaterThan(12);
  expect(await observe(withExplain)).toEqual(bare);
  expect(await observe((client) => withExplain(client, { auto: { thresholdMs: 1e9, onReport } }))).toEqual(
    bare,
  );
  expect(onReport).not.toHaveBeenCalled();
});
