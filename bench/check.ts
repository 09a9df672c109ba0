// Checks that `check` is linear: ten times the statements may take at most 15 times as long.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check } from '../apps/cli/src/check/check.ts';
import { readFiles } from '../apps/cli/src/check/files.ts';
import { textOutput } from '../apps/cli/src/check/output/text.ts';

const SMALL = 1000;
const LARGE = 10_000;
const HIGHEST_RATIO = 15;
const ROUNDS = 3;

const table = (n: number): string =>
  `CREATE TABLE shop.t${n} (k int, c int, a text, b int, tags set<text>, PRIMARY KEY (k, c));`;

/** Half of these have findings. No two statements of a script are the same. */
function query(on: number, at: number): string {
  const t = `shop.t${on}`;
  return (
    [
      `SELECT * FROM ${t} WHERE k = ${at} AND c > ?;`,
      `INSERT INTO ${t} (k, c, a) VALUES (${at}, 1, 'x;y');`,
      `SELECT * FROM ${t} WHERE a = 'v${at}' ALLOW FILTERING;`,
      `UPDATE ${t} SET tags = {'a'} WHERE k = ${at} AND c = 1;`,
      `DELETE FROM ${t} WHERE k = ${at};`,
      `SELECT nope FROM ${t} WHERE k = ${at};`,
    ][at % 6] ?? ''
  );
}

const CASES: ReadonlyMap<string, (at: number) => string> = new Map([
  ['20 tables', (at: number): string => (at < 20 ? table(at) : query(at % 19, at))],
  [
    'a table in every 5',
    (at: number): string => {
      const on = Math.floor(at / 5);
      return [table(on), `CREATE INDEX t${on}_b ON shop.t${on} (b);`][at % 5] ?? query(on, at);
    },
  ],
  ['no semicolons', (at: number): string => (at === 0 ? table(0) : `DELETE FROM shop.t0 WHERE k = ${at}`)],
  [
    'stray quotes',
    (at: number): string =>
      at === 0 ? table(0) : `DELETE FROM shop.t0 WHERE k = ${at % 50 ? '' : "'"}${at};`,
  ],
]);

/** Processor time from the file's bytes to the printed text, in ms. */
async function measure(path: string, statements: number): Promise<number> {
  const before = process.cpuUsage();
  const [schema, checked] = [await readFiles([]), await readFiles([path])];
  const result = await check({ schema, checked, settings: {}, maxEstimates: 0 });
  textOutput(result, (_, text) => text, false);
  const { user, system } = process.cpuUsage(before);
  if (result.statements !== statements)
    throw new Error(`Checked ${result.statements} of ${statements} statements`);
  return (user + system) / 1000;
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

export async function measureCheck(): Promise<void> {
  console.log(`check: ${LARGE} statements against ${SMALL}, medians of ${ROUNDS} alternating rounds`);
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-bench-'));
  const path = (count: number): string => join(folder, `of-${count}.cql`);
  try {
    for (const [name, statement] of CASES) {
      for (const count of [SMALL, LARGE])
        writeFileSync(path(count), Array.from({ length: count }, (_, at) => statement(at)).join('\n'));
      // Otherwise the small input would pay for compiling, and flatter the ratio.
      await measure(path(LARGE), LARGE);
      const small: number[] = [];
      const large: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        small.push(await measure(path(SMALL), SMALL));
        large.push(await measure(path(LARGE), LARGE));
      }
      const [from, to] = [median(small), median(large)];
      const linear = to / from <= HIGHEST_RATIO;
      if (!linear) process.exitCode = 1;
      console.log(
        `${name.padEnd(19)} ${from.toFixed(0)} -> ${to.toFixed(0)} ms, ${(to / from).toFixed(1)}x${linear ? '' : ` (over ${HIGHEST_RATIO}x)`}`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
