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

test('slow probes cut EXPLAINs that overlap down to the least allowance', () => {
  function probesEach(msEach: number, atOnce: number) {
    const { clock, budget } = budgetWithClock();
    let sent = 0;
    for (let round = 0; round < 2000; round++, clock.ms += 50 * atOnce) {
      for (const allowance of Array.from({ length: atOnce }, () => budget.reserve())) {
        budget.settle(allowance, {
          rows: 0,
          probes: allowance.probes,
          bytes: 0,
          ms: allowance.probes * msEach,
        });
        sent += allowance.probes;
      }
    }
    return sent / 2000 / atOnce;
  }
  expect(probesEach(1, 2)).toBeGreaterThan(4.9);
  expect(probesEach(20, 1)).toBeGreaterThan(4.9);
  expect(probesEach(20, 2)).toBeCloseTo(2, 0);
});

test('a flood lasts while EXPLAINs keep the cluster busy, even one at a time, and ends when they stop', () => {
  const { clock, budget } = budgetWithClock();
  const spent = (ms: number) => ({ rows: 0, probes: 0, bytes: 0, ms });
  expect(budget.flooded).toBe(false);
  for (const allowance of [budget.reserve(), budget.reserve()]) budget.settle(allowance, spent(3000));
  for (; clock.ms < 20_000; clock.ms += 50) budget.settle(budget.reserve(), spent(20));
  expect(budget.flooded).toBe(true);
  clock.ms += 11_000;
  expect(budget.flooded).toBe(false);
  expect(budget.isFull(budget.reserve())).toBe(true);
});

test('after a sign of overload it allows nothing, and then recovers', () => {
  const { clock, budget } = budgetWithClock();
  budget.backOff();
  clock.ms = 2000;
  expect(budget.reserve()).toMatchObject({ rows: 0, probes: 0 });
  clock.ms = 10_000;
  expect(budget.isFull(budget.reserve())).toBe(true);
});
