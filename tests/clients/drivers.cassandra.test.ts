import { parseReport } from '@cql-explain/report';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SUPERUSER } from '../support/cassandra.ts';
import { BACKENDS, KEYS, longNote, startBackends } from './backends.ts';
import type { Combination, JobResult, Step, StepResult } from './job.ts';
import { runNodeJob } from './node/client.ts';
import { runGoJob, runJavaJob, runPythonJob } from './programs.ts';
import { openTap, type Tap } from './tap.ts';

// Protocol v5 has no Snappy.
const EVERY: readonly Combination[] = ([3, 4, 5] as const)
  .flatMap((version) => (['none', 'lz4', 'snappy'] as const).map((compression) => ({ version, compression })))
  .filter(({ version, compression }) => version < 5 || compression !== 'snappy');

const DRIVERS = [
  {
    name: 'Node',
    run: runNodeJob,
    offers: EVERY.filter(({ version, compression }) => version < 5 && compression === 'none'),
    bindsExplain: true,
  },
  { name: 'Python', run: runPythonJob, offers: EVERY, bindsExplain: true },
  { name: 'Java', run: runJavaJob, offers: EVERY, bindsExplain: true },
  // It prepares only statements that begin with SELECT, INSERT, UPDATE, DELETE or BEGIN.
  { name: 'Go', run: runGoJob, offers: EVERY, bindsExplain: false },
];

const PAGES = [KEYS.slice(0, 10), KEYS.slice(10, 20), KEYS.slice(20)];

let backends: Awaited<ReturnType<typeof startBackends>>;
beforeAll(async () => {
  backends = await startBackends();
});
afterAll(() => backends.close());

function stepsFor(bindsExplain: boolean) {
  const select = (prefix: string, bound: boolean, pageSize: number): Step => ({
    cql: `${prefix}SELECT c FROM ${backends.table} WHERE p = ${bound ? '?' : 1}`,
    pageSize,
    ...(bound && { values: [1] }),
  });
  return {
    paged: select('', true, 10),
    large: { cql: `SELECT note FROM ${backends.table} WHERE p = ?`, values: [2], pageSize: 100 },
    explain: select('EXPLAIN ', false, 100),
    boundExplain: select('EXPLAIN ', bindsExplain, 100),
    analyze: select('EXPLAIN ANALYZE ', false, 10),
    boundAnalyze: select('EXPLAIN ANALYZE ', bindsExplain, 10),
  };
}

function expectPlanRows(result: StepResult, heading: string) {
  expect(result.columns).toEqual(['QUERY PLAN']);
  expect(result.pages.flat().join('\n')).toContain(heading);
  expect(result.pages.flat().join('\n')).toContain('single partition slice');
}

function expectPayload(result: StepResult, mode: string) {
  const report = parseReport(result.payload ?? '');
  expect(report).toMatchObject({
    mode,
    kind: 'select',
    type: 'single partition slice',
    complete: true,
    rows: { value: KEYS.length },
  });
}

describe.each(DRIVERS)('the $name driver', ({ run, offers, bindsExplain }) => {
  const targets = BACKENDS.flatMap((backend) => offers.map((combination) => ({ backend, ...combination })));
  const taps: Tap[] = [];
  let results: JobResult;

  beforeAll(async () => {
    const tapped = [];
    for (const { backend, version, compression } of targets) {
      const tap = await openTap(backends.address(backend));
      taps.push(tap);
      tapped.push({ host: tap.host, port: tap.port, version, compression });
    }
    results = await run({ ...SUPERUSER, targets: tapped, steps: Object.values(stepsFor(bindsExplain)) });
  });
  afterAll(() => Promise.all(taps.map((tap) => tap.close())));

  describe.each(targets.map((target, index) => ({ ...target, index })))(
    '$backend, v$version, $compression',
    ({ version, compression, index }) => {
      const step = (name: keyof ReturnType<typeof stepsFor>): StepResult => {
        const steps = results[index];
        const result =
          typeof steps === 'string' ? undefined : steps?.[Object.keys(stepsFor(bindsExplain)).indexOf(name)];
        if (!result) throw new Error(`The driver failed: ${steps}`);
        return result;
      };

      test('prepares and pages', () => {
        expect(step('paged').pages).toEqual(PAGES);
        expect(step('large').pages).toEqual([KEYS.map(longNote)]);
      });

      test('reads the report of EXPLAIN', () => {
        for (const result of [step('explain'), step('boundExplain')]) {
          expectPlanRows(result, '(Estimated)');
          if (version > 3) expectPayload(result, 'estimated');
          else expect(result.payload).toBeNull();
        }
      });

      test('reads the report of EXPLAIN ANALYZE', () => {
        for (const result of [step('analyze'), step('boundAnalyze')]) {
          // v3 has neither payloads nor warnings, so there the report replaces the rows.
          if (version === 3) {
            expectPlanRows(result, '(Actual)');
            continue;
          }
          expect(result.pages).toEqual(PAGES);
          expect(result.warnings?.join()).toContain('(Actual)');
          expectPayload(result, 'actual');
        }
      });

      test('really uses that version and compression', () => {
        const { requests = [], faults, compressed } = taps[index] ?? {};
        const statements = requests.filter(({ message }) =>
          ['query', 'prepare', 'execute'].includes(message.kind),
        );
        expect(faults).toEqual([]);
        expect(new Set(statements.map((seen) => `${seen.version} ${seen.compression}`))).toEqual(
          new Set([`${version} ${compression}`]),
        );
        const explained = statements.flatMap(({ message }) =>
          'query' in message && message.query.startsWith('EXPLAIN') ? [message.kind] : [],
        );
        expect(new Set(explained)).toEqual(new Set(bindsExplain ? ['query', 'prepare'] : ['query']));
        if (version < 5) {
          expect([compressed?.requests, compressed?.responses].map(Boolean)).toEqual([
            compression !== 'none',
            compression !== 'none',
          ]);
        }
      });
    },
  );
});

test('the Go driver drops the values of an EXPLAIN, and gets an error that says what to do', async () => {
  const { host, port } = backends.address('embedded');
  const [result] = await runGoJob({
    ...SUPERUSER,
    targets: [{ host, port, version: 4, compression: 'none' }],
    steps: [stepsFor(true).boundExplain],
  });
  expect(result).toContain('GENERIC_PLAN');
});
