import { expect, test } from 'vitest';
import { MemoryBudget } from './memory-budget.ts';

const MIB = 1 << 20;

function budgetOf(mebibytes: number) {
  const budget = new MemoryBudget(mebibytes * MIB);
  const evicted: string[] = [];
  return { evicted, open: (name: string) => budget.open(() => evicted.push(name)) };
}

test('a stalled connection gives way to one that is making progress, even a larger one', () => {
  const { open, evicted } = budgetOf(10);
  const [stalled, busy] = [open('stalled'), open('busy')];
  stalled.hold(4 * MIB);
  for (let round = 0; round < 5; round++) for (const held of [3, 0]) busy.hold(held * MIB);
  expect(evicted).toEqual([]);
  busy.hold(7 * MIB);
  stalled.hold(4 * MIB);
  expect(evicted).toEqual(['stalled']);
});

test('one that is over the limit by itself is ended', () => {
  const { open, evicted } = budgetOf(10);
  open('small').hold(MIB / 8);
  open('huge').hold(11 * MIB);
  expect(evicted).toEqual(['huge']);
});

test('ordinary amounts are not counted', () => {
  const { open, evicted } = budgetOf(1);
  for (let index = 0; index < 100; index++) open('ordinary').hold(64 * 1024);
  expect(evicted).toEqual([]);
});
