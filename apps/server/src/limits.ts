import { DEFAULT_MAX_REQUEST_BYTES } from '@cql-explain/protocol';

/** What clients may take of one server. docs/limits.md says what happens past each. */
export interface Limits {
  /** A request's body as it arrives. The default is 16 MiB, as in Cassandra. */
  readonly maxRequestBytes: number;
  /** A request's body once decompressed. The default is 16 MiB. */
  readonly maxDecompressedBytes: number;
  /** Half-sent frames, unread answers and waiting requests, over all connections. The default is 512 MiB. */
  readonly maxBufferedBytes: number;
  /** Client connections. The default is 4,096. */
  readonly maxConnections: number;
  /** From connecting to being logged in. The default is 30,000. */
  readonly loginTimeoutMs: number;
  /** How long a client with an EXPLAIN running may leave its answers unread. The default is 30,000. */
  readonly stallTimeoutMs: number;
  /** An EXPLAIN's text and bound values. The default is 1 MiB. */
  readonly maxExplainBytes: number;
  /** An EXPLAIN's words, literals and symbols. The default is 5,000. */
  readonly maxExplainTokens: number;
  /** The combinations of values that an EXPLAIN's IN lists make. The default is 5,000. */
  readonly maxExplainKeys: number;
  /** Prepared EXPLAINs that are kept. The default is 10,000. */
  readonly maxPreparedExplains: number;
  /** EXPLAINs of any kind that run or wait their turn. The default is 1,024. */
  readonly maxRunningExplains: number;
  /** Of those, the ones with ANALYZE. The default is 64. */
  readonly maxRunningAnalyzes: number;
}

export type LimitOptions = { readonly [Name in keyof Limits]?: number | undefined };

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  maxRequestBytes: DEFAULT_MAX_REQUEST_BYTES,
  maxDecompressedBytes: DEFAULT_MAX_REQUEST_BYTES,
  maxBufferedBytes: 512 * MIB,
  maxConnections: 4096,
  loginTimeoutMs: 30_000,
  stallTimeoutMs: 30_000,
  maxExplainBytes: MIB,
  maxExplainTokens: 5000,
  maxExplainKeys: 5000,
  maxPreparedExplains: 10_000,
  maxRunningExplains: 1024,
  maxRunningAnalyzes: 64,
};

/** The least and the most that each limit may be set to. */
export const LIMIT_RANGES: Readonly<Record<keyof Limits, readonly [min: number, max: number]>> = {
  maxRequestBytes: [1024, 256 * MIB],
  maxDecompressedBytes: [1024, 256 * MIB],
  maxBufferedBytes: [MIB, 1024 * 1024 * MIB],
  maxConnections: [1, 1_000_000],
  loginTimeoutMs: [1, 3_600_000],
  stallTimeoutMs: [1, 3_600_000],
  maxExplainBytes: [1024, 16 * MIB],
  maxExplainTokens: [100, 150_000],
  maxExplainKeys: [1, 100_000],
  maxPreparedExplains: [1, 1_000_000],
  maxRunningExplains: [1, 1_000_000],
  maxRunningAnalyzes: [1, 1_000_000],
};

/** Fills in the defaults. Throws a RangeError that names the first wrong limit. */
export function resolveLimits(given: LimitOptions = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given)) {
    if (!isLimit(name)) {
      throw new RangeError(`Unknown limit "${name}". The limits are ${Object.keys(limits).join(', ')}`);
    }
    if (value === undefined) continue;
    const [min, max] = LIMIT_RANGES[name];
    if (!Number.isInteger(value) || value < min || value > max) {
      throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
    }
    limits[name] = value;
  }
  if (limits.maxBufferedBytes < limits.maxRequestBytes) {
    throw new RangeError(`maxBufferedBytes must be at least maxRequestBytes, ${limits.maxRequestBytes}`);
  }
  return limits;
}

function isLimit(name: string): name is keyof Limits {
  return Object.hasOwn(DEFAULT_LIMITS, name);
}
