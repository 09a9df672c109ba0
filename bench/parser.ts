// Checks that the parser is linear: ten times the values may cost at most 15 times as much.
import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parse } from '@cql-explain/grammar';
import { median } from './estimates/statistics.ts';

const SMALL = 1000;
const LARGE = 10_000;
const HIGHEST_RATIO = 15;
const ROUNDS = 9;

const repeat = (count: number, item: (index: number) => string, separator = ', '): string =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

const SHAPES: ReadonlyMap<string, (values: number) => string> = new Map([
  ['IN', (values: number): string => `SELECT * FROM t WHERE k IN (${repeat(values, String)})`],
  [
    'map',
    (values: number): string => `UPDATE t SET m = {${repeat(values / 2, (i) => `${i}: 'v'`)}} WHERE k = 1`,
  ],
  [
    'batch',
    (values: number): string =>
      `BEGIN BATCH ${repeat(values / 5, (i) => `INSERT INTO t (a, b, c, d, e) VALUES (${i}, ?, ?, 'x', 1.5)`, '; ')} APPLY BATCH`,
  ],
]);

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

interface Cost {
  readonly ms: number;
  readonly bytes: number;
}

/** The processor time and the allocated bytes of one parse, averaged over `times` in a row. */
function measure(text: string, times: number): Cost {
  collectGarbage();
  const profiler = new GCProfiler();
  profiler.start();
  const heapBefore = getHeapStatistics().used_heap_size;
  const cpuBefore = process.cpuUsage();
  for (let run = 0; run < times; run++) parse(text);
  const { user, system } = process.cpuUsage(cpuBefore);
  const kept = getHeapStatistics().used_heap_size - heapBefore;
  const collected = profiler
    .stop()
    .statistics.map(
      ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
    )
    .reduce((sum, bytes) => sum + bytes, 0);
  return { ms: (user + system) / 1000 / times, bytes: (kept + collected) / times };
}

console.log(`Parser: ${LARGE} values against ${SMALL}, medians of ${ROUNDS} alternating rounds`);
for (const [name, statement] of SHAPES) {
  const small: Cost[] = [];
  const large: Cost[] = [];
  parse(statement(LARGE));
  for (let round = 0; round < ROUNDS; round++) {
    small.push(measure(statement(SMALL), LARGE / SMALL));
    large.push(measure(statement(LARGE), 1));
  }
  const compare = (of: keyof Cost, unit: string, scale: number): string => {
    const [from, to] = [
      median(small.map((cost) => cost[of])) / scale,
      median(large.map((cost) => cost[of])) / scale,
    ];
    const linear = to / from <= HIGHEST_RATIO;
    if (!linear) process.exitCode = 1;
    return `${from.toFixed(1)} -> ${to.toFixed(1)} ${unit}, ${(to / from).toFixed(1)}x${linear ? '' : ` (over ${HIGHEST_RATIO}x)`}`;
  };
  console.log(`${name.padEnd(6)} time ${compare('ms', 'ms', 1)}; allocated ${compare('bytes', 'MB', 1e6)}`);
}
