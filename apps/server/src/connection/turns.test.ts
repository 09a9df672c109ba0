import { setImmediate as nextPass } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Turns } from './turns.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

test('one step runs in each pass of the event loop, and later steps go before first ones', async () => {
  const turns = new Turns();
  const steps: string[] = [];
  void turns.start().then(() => steps.push('a'));
  void turns.start().then(() => steps.push('b'));
  void turns.resume().then(() => steps.push('resumed'));
  for (let pass = 0; pass < 3; pass++) {
    await nextPass();
    steps.push('others');
  }
  expect(steps).toEqual(['resumed', 'others', 'a', 'others', 'b', 'others']);
});

test.each([
  ['waits three times as long if ordinary requests flow', true],
  ['does not wait on an idle server', false],
])('after a long step, the next EXPLAIN %s', async (_, flowing) => {
  const turns = new Turns();
  if (flowing) turns.noteOrdinaryRequest();
  await turns.start();
  vi.advanceTimersByTime(50);
  const started = vi.fn();
  const next = turns.start().then(started);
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
