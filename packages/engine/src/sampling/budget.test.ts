import { expect, test } from 'vitest';
import { resolveSettings } from '../settings.ts';
import { Budget } from './budget.ts';

function budgetWithClock() {
  const clock = { ms: 0 };
  return { clock, budget: new Budget(resolveSettings({}), () => clock.ms) };
}

test('a flood gets no more than the rate, beyond what was saved up', () => {
  const { clock, budget } = budgetWithClock();
  const total = { rows: 0, probes: 0 };
  for (; clock.ms < 100_000; clock.ms += 10) {
    const { rows, probes } = budget.reserve();
    total.rows += rows;
    total.probes += probes;
  }
  expect(total.rows).toBeLessThanOrEqual(110 * 10_000);
  expect(total.probes).toBeLessThanOrEqual(110 * 100);
  expect(total.probes).toBeGreaterThan(100 * 100);
});

test('what is not spent goes back', () => {
  const { budget } = budgetWithClock();
  for (let count = 0; count < 500; count++) {
    const allowance = budget.reserve();
    expect(budget.isFull(allowance)).toBe(true);
    budget.settle(allowance, { rows: 1, probes: 1, bytes: 1, ms: 1 });
  }
});

test('slow probes cut each of 4,000 EXPLAINs down to the least allowance', () => {
  function probesSent(msEach: number) {
    const { clock, budget } = budgetWithClock();
    let sent = 0;
    for (; clock.ms < 200_000; clock.ms += 50) {
      const allowance = budget.reserve();
      budget.settle(allowance, {
        rows: 0,
        probes: allowance.probes,
        bytes: 0,
        ms: allowance.probes * msEach,
      });
      sent += allowance.probes;
    }
    return sent;
  }
  expect(probesSent(1)).toBeGreaterThan(200 * 100);
  expect(probesSent(20) / 4000).toBeCloseTo(2, 0);
});

test('after a sign of overload it allows nothing, and then recovers', () => {
  const { clock, budget } = budgetWithClock();
  budget.backOff();
  clock.ms = 2000;
  expect(budget.reserve()).toMatchObject({ rows: 0, probes: 0 });
  clock.ms = 10_000;
  expect(budget.isFull(budget.reserve())).toBe(true);
});
