import { expect, onTestFinished, test, vi } from 'vitest';
import { createLog, describeDefect, type LogEntry } from './log.ts';

test('a flood of one event is rationed and counted, and hides no other', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const entries: LogEntry[] = [];
  const log = createLog((entry) => entries.push(entry));
  for (let count = 0; count < 1000; count++) log('malformed-frame');
  log('login-refused');
  vi.advanceTimersByTime(10_000);
  log('malformed-frame');
  expect(entries.slice(20)).toMatchObject([{ event: 'login-refused' }, { suppressed: 980 }]);
});

test("a defect's message stays out, even one that looks like a stack", () => {
  const reworded = new Error('x\n    at canary');
  void reworded.stack;
  reworded.message = 'other';
  const described = [new TypeError("'x\n    at canary'"), reworded, 'canary'].map(describeDefect);
  expect(JSON.stringify(described)).not.toContain('canary');
  expect(described[0]).toMatchObject({
    type: 'TypeError',
    stack: expect.arrayContaining([expect.stringContaining('log.test.ts')]),
  });
});
