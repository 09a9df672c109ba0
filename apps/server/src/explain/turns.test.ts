import { setImmediate as nextPass } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Traffic } from './traffic.ts';
import { Turns } from './turns.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

test('one step runs in each pass of the event loop, and later steps go before first ones', async () => {
  const turns = new Turns(new Traffic());
  const steps: string[] = [];
  void turns.start(1).then(() => steps.push('a'));
  void turns.start(1).then(() => steps.push('b'));
  void turns.resume().then(() => steps.push('resumed'));
  for (let pass = 0; pass < 3; pass++) {
    await nextPass();
    steps.push('others');
  }
  expect(steps).toEqual(['resumed', 'others', 'a', 'others', 'b', 'others']);
});

test('connections take turns to start, however many EXPLAINs one has waiting', async () => {
  const turns = new Turns(new Traffic());
  const order: number[] = [];
  await Promise.all([1, 1, 1, 2, 2, 3].map((each) => turns.start(each).then(() => order.push(each))));
  expect(order).toEqual([1, 2, 3, 1, 2, 1]);
});

test.each([
  ['waits three times as long if ordinary requests flow', true],
  ['does not wait on an idle server', false],
])('after a long step, the next EXPLAIN %s', async (_, flowing) => {
  const traffic = new Traffic();
  const turns = new Turns(new Traffic(traffic.memory));
  if (flowing) traffic.noteRequest();
  await turns.start(1);
  vi.advanceTimersByTime(50);
  const started = vi.fn();
  const next = turns.start(1).then(started);
  await nextPass();
  await turns.resume();
  vi.advanceTimersByTime(4);
  for (let pass = 0; pass < 5; pass++) await nextPass();
  vi.advanceTimersByTime(145);
  for (let pass = 0; pass < 5; pass++) await nextPass();
  expect(started).toHaveBeenCalledTimes(flowing ? 0 : 1);
  vi.advanceTimersByTime(1);
  await next;
});
