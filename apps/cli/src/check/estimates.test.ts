import { parse } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { afterEach, expect, test, vi } from 'vitest';
import { StatementError } from '../connection/index.ts';
import { type Cluster, estimate } from './estimates.ts';
import type { Draft } from './review-files.ts';

afterEach(() => vi.useRealTimers());

const drafts = Array.from({ length: 8 }, (_, k) => ({
  shape: '',
  state: { consistency: 'ONE' },
  review: { kind: 'advised', advice: [], estimable: parse(`SELECT * FROM a.t WHERE k = ${k}`) },
})) as unknown as Draft[];

const run = (explain: Cluster['explain']) =>
  estimate(drafts, { explain } as Cluster, { settings: { rowsPerSecond: 1000 }, maxEstimates: 100 });

test('after half of the saved budget, EXPLAINs go out as fast as it refills', async () => {
  vi.useFakeTimers();
  const sent: number[] = [];
  const started = performance.now();
  const estimating = run(async () => {
    sent.push((performance.now() - started) / 1000);
    return { summary: { probes: 1, rowsRead: 2000 } } as Report;
  });
  await vi.runAllTimersAsync();
  await estimating;
  expect(sent).toEqual([0, 0, 0, 1, 3, 5, 7, 9]);
});

test('a denial of some statements is a note, and of all an error', async () => {
  const denial = new StatementError(0x2100, 'No right');
  const some = await run((cql) =>
    cql.endsWith('0') ? Promise.resolve({} as Report) : Promise.reject(denial),
  );
  expect(some.notes).toEqual(['7 statements checked without an estimate: No right.']);
  await expect(run(() => Promise.reject(denial))).rejects.toBe(denial);
});
