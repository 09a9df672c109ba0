import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { UpstreamNode } from './upstream-node.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function nodeWith(ping: () => Promise<void>) {
  return new UpstreamNode({ host: 'db', port: 1 }, { ping, dial: vi.fn(), closed: false }, () => {});
}

test('a dead node is asked less and less often, however many clients come', async () => {
  const start = performance.now();
  const seconds: number[] = [];
  const node = nodeWith(async () => {
    seconds.push((performance.now() - start) / 1000);
    throw new Error('refused');
  });
  await node.answers();
  for (let client = 0; client < 200; client++) {
    vi.advanceTimersByTime(500);
    node.retryIfDue();
    for (let turn = 0; turn < 10; turn++) await Promise.resolve();
  }
  expect(seconds).toEqual([0, 1, 3, 7, 15, 31, 61, 91]);
});

test('clients that come together, or within a second, share one question', async () => {
  const ping = vi.fn(async () => {});
  const node = nodeWith(ping);
  expect(await Promise.all([node.answers(), node.answers()])).toEqual([true, true]);
  vi.advanceTimersByTime(999);
  await node.answers();
  expect(ping).toHaveBeenCalledTimes(1);
  vi.advanceTimersByTime(1);
  await node.answers();
  expect(ping).toHaveBeenCalledTimes(2);
});
