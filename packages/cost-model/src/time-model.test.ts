import { expect, test } from 'vitest';
import { CostModel } from './time-model.ts';

const work = (rows: number) => ({ requests: 1, partitionReads: 1, rowsRead: rows, rowsReturned: rows });
const trueMs = (rows: number) => 6 + rows * 0.001;
const miss = (model: CostModel, rows: number) =>
  Math.abs(Math.log(model.predict(work(rows), 1).value / trueMs(rows)));

function trained() {
  const model = new CostModel();
  for (let run = 0; run < 25; run++) {
    const rows = 10 ** (run % 6);
    model.observe('analyze', { work: work(rows), replicas: 1, elapsedMs: trueMs(rows) });
  }
  return model;
}

test('learns the cost of starting and of each row apart', () => {
  for (const rows of [3, 300_000]) {
    expect(miss(new CostModel(), rows)).toBeGreaterThan(Math.log(1.8));
    expect(miss(trained(), rows)).toBeLessThan(Math.log(1.15));
  }
});

test('one outlier does not wreck it', () => {
  const model = trained();
  model.observe('analyze', { work: work(10), replicas: 1, elapsedMs: 60_000 });
  expect(miss(model, 10)).toBeLessThan(Math.log(1.15));
});

test("what probes show of the cluster's speed carries over to other work", () => {
  const model = new CostModel();
  const before = model.predict({ tombstones: 1000 }, 1).value;
  const slowMs = 10 * model.predict(work(100), 1).value;
  for (let probe = 0; probe < 40; probe++)
    model.observe('probe', { work: work(100), replicas: 1, elapsedMs: slowMs });
  expect(model.predict({ tombstones: 1000 }, 1).value / before).toBeGreaterThan(3);
});

test('its range narrows as runs agree with it, and more replicas cost more', () => {
  const width = (model: CostModel) => model.predict(work(10), 1).high / model.predict(work(10), 1).low;
  expect(width(trained())).toBeLessThan(width(new CostModel()) / 1.5);
  expect(trained().predict(work(1000), 2).value).toBeGreaterThan(trained().predict(work(1000), 1).value);
});
