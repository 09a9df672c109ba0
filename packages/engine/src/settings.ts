import { ADVICE_CODES, DEFAULT_THRESHOLDS, type Thresholds } from '@cql-explain/advice';
import type { AdviceCode } from '@cql-explain/report';

/** Limits on what EXPLAIN may ask of the cluster, and when it gives advice. Every number is above zero. */
export interface EngineSettings {
  /** Live rows that one EXPLAIN may read. Default 5,000. */
  readonly maxProbeRows?: number;
  /** Probes that one EXPLAIN may send. Default 64. */
  readonly maxProbes?: number;
  /** Result bytes after which one EXPLAIN sends no further probe. Default 4 MiB. */
  readonly maxProbeBytes?: number;
  /** Time after which one EXPLAIN sends no further probe. Default 2,000. */
  readonly maxProbeMs?: number;
  /** How much longer than its rows explain a probe of a scan may take; a third of it if it finds none. Default 150. */
  readonly slowProbeMs?: number;
  /** Live rows that all EXPLAINs together may read in a second. Default 10,000. */
  readonly rowsPerSecond?: number;
  /** Probes that all EXPLAINs together may send in a second. Default 100. */
  readonly probesPerSecond?: number;
  /** Time that EXPLAINs which overlap may together wait for probes in a second. Default 200. */
  readonly probeMsPerSecond?: number;
  /** How long a costly sample is used again for the same role. Default 10,000. */
  readonly sampleLifetimeMs?: number;
  /** Sampled rows kept for that, over all roles. Default 30,000. */
  readonly maxCachedRows?: number;
  /** How long data that gave a probe trouble is left alone. Default 60,000. */
  readonly troubleLifetimeMs?: number;
  /** How long ANALYZE may run without a `TIMEOUT` option. Default 8,000. */
  readonly analyzeTimeoutMs?: number;
  /** How long to wait for a trace's late events. Default 2,000. */
  readonly traceWaitMs?: number;
  /** How long what was learnt of a node's health is used again. Default 2,000. */
  readonly nodeCheckLifetimeMs?: number;
  /** Where advice begins. These win over the cluster's own thresholds, which win over the defaults. */
  readonly thresholds?: Partial<Thresholds>;
  /** The advice never to give. */
  readonly disabledAdvice?: readonly AdviceCode[];
}

export type Settings = Required<EngineSettings>;

const DEFAULTS: Settings = {
  maxProbeRows: 5000,
  maxProbes: 64,
  maxProbeBytes: 4 * 1024 * 1024,
  maxProbeMs: 2000,
  slowProbeMs: 150,
  rowsPerSecond: 10_000,
  probesPerSecond: 100,
  probeMsPerSecond: 200,
  sampleLifetimeMs: 10_000,
  maxCachedRows: 30_000,
  troubleLifetimeMs: 60_000,
  analyzeTimeoutMs: 8000,
  traceWaitMs: 2000,
  nodeCheckLifetimeMs: 2000,
  thresholds: {},
  disabledAdvice: [],
};

export function resolveSettings(given: EngineSettings): Settings {
  const { thresholds = {}, disabledAdvice = [], ...limits } = given;
  if (typeof thresholds !== 'object' || thresholds === null || Array.isArray(thresholds)) {
    throw new TypeError(
      `The setting "thresholds" must be an object of numbers, not ${JSON.stringify(thresholds)}`,
    );
  }
  return {
    ...DEFAULTS,
    ...checkedNumbers(limits, Object.keys(DEFAULTS), 'setting'),
    thresholds: checkedNumbers(thresholds, Object.keys(DEFAULT_THRESHOLDS), 'threshold'),
    disabledAdvice: checkedCodes(disabledAdvice),
  };
}

function checkedNumbers(given: object, known: readonly string[], noun: string): Record<string, number> {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!known.includes(name))
      throw new TypeError(`Unknown ${noun} "${name}". The ${noun}s are ${known.join(', ')}`);
    if (typeof value !== 'number' || !Number.isFinite(value) || value <= 0) {
      throw new TypeError(`The ${noun} "${name}" must be a number above zero, not ${JSON.stringify(value)}`);
    }
  }
  return Object.fromEntries(entries);
}

function checkedCodes(codes: readonly AdviceCode[]): AdviceCode[] {
  if (!Array.isArray(codes)) {
    throw new TypeError(
      `The setting "disabledAdvice" must be a list of advice codes, not ${JSON.stringify(codes)}`,
    );
  }
  for (const code of codes) {
    if (!ADVICE_CODES.includes(code)) {
      throw new TypeError(
        `Unknown advice code ${JSON.stringify(code)} in "disabledAdvice". The codes are ${ADVICE_CODES.join(', ')}`,
      );
    }
  }
  return [...codes];
}
