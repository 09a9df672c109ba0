import type { Value } from '@cql-explain/values';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import { resultBytes } from '../result-bytes.ts';
import type { ClusterError, Session, SessionResult } from '../session.ts';
import type { Allowance, Budget } from './budget.ts';

export interface Probe {
  readonly cql: string;
  /** Always bound: a trace keeps the text of a statement, and every role can read traces. */
  readonly values: readonly Value[];
  /** The most live rows that it can make a replica read. */
  readonly maxRows: number;
  /** The rows that it may have read, where that can be more than it returned. */
  readonly rowsRead?: (result: SessionResult) => number;
  readonly tracing?: boolean;
  readonly nowInSeconds?: number;
  /** It names its rows, or so few keys that tombstones cannot make it long. */
  readonly pinpoint?: boolean;
}

export interface ProbeResult extends SessionResult {
  readonly elapsedMs: number;
}

/** Why sampling ended before it had what it wanted. */
export type Stop =
  | { readonly kind: 'tombstones'; readonly count: number | undefined; readonly aborted: boolean }
  /** Probes that found little took long, as they do among deleted partitions. */
  | { readonly kind: 'slow' }
  | { readonly kind: 'timeout' | 'overloaded' | 'unavailable'; readonly message: string }
  | { readonly kind: 'failed'; readonly message: string; readonly mayBeTombstones?: boolean }
  | { readonly kind: 'out-of-time' | 'out-of-bytes' };

/** Pinpoint probes that may still follow a stop for tombstones, to learn where they come from. */
const PINPOINTS_AFTER_STOP = 2;
/** Passing this many tombstones is charged to the shared budget as one row. */
const TOMBSTONES_PER_ROW = 4;
const ABORT_TOMBSTONES = 100_000;
const TOMBSTONE_WARNING = /(\d+) tombstone/;

/** The only way by which an EXPLAIN reads a user's table: one probe at a time, within an allowance. */
export class Prober {
  readonly #session: Session;
  readonly #budget: Budget;
  #allowance: Allowance | undefined;
  readonly #spent = { rows: 0, probes: 0, bytes: 0, ms: 0 };
  #stop: Stop | undefined;
  #pinpointsLeft = PINPOINTS_AFTER_STOP;

  constructor(session: Session, budget: Budget) {
    this.#session = session;
    this.#budget = budget;
  }

  get spent(): Allowance {
    return { ...this.#spent };
  }

  get left(): Allowance {
    this.#allowance ??= this.#budget.reserve();
    const { rows, probes, bytes, ms } = this.#allowance;
    return {
      rows: Math.floor(rows - this.#spent.rows),
      probes: this.#stop ? 0 : Math.floor(probes - this.#spent.probes),
      bytes: bytes - this.#spent.bytes,
      ms: ms - this.#spent.ms,
    };
  }

  /** Whether other EXPLAINs had left less than a full allowance. */
  get rationed(): boolean {
    return this.#allowance !== undefined && !this.#budget.isFull(this.#allowance);
  }

  /** Gives back what was not spent. */
  close(): void {
    // Otherwise a flood of different statements could each run into the same tombstones.
    const dead =
      this.#stop?.kind === 'tombstones' ? (this.#stop.count ?? ABORT_TOMBSTONES) / TOMBSTONES_PER_ROW : 0;
    const slow = this.#stop?.kind === 'slow' ? this.#allowance?.rows : undefined;
    if (this.#allowance)
      this.#budget.settle(this.#allowance, { ...this.#spent, rows: slow ?? this.#spent.rows + dead });
    if (this.#stop?.kind === 'overloaded' || this.#stop?.kind === 'timeout') this.#budget.backOff();
  }

  get stop(): Stop | undefined {
    return this.#stop;
  }

  halt(stop: Stop): void {
    this.#stop ??= stop;
  }

  /** Undefined when the probe does not fit the allowance, or met trouble. A denial is thrown. */
  async read({
    cql,
    values,
    maxRows,
    rowsRead,
    tracing,
    nowInSeconds,
    pinpoint,
  }: Probe): Promise<ProbeResult | undefined> {
    const left = this.left;
    if (left.ms <= 0) this.halt({ kind: 'out-of-time' });
    if (left.bytes <= 0) this.halt({ kind: 'out-of-bytes' });
    const excused = pinpoint && this.#stop?.kind === 'tombstones' && left.ms > 0 && this.#pinpointsLeft-- > 0;
    const probesLeft = (this.#allowance?.probes ?? 0) - this.#spent.probes;
    if ((this.#stop && !excused) || probesLeft < 1 || maxRows > left.rows) return undefined;

    this.#spent.probes++;
    const started = performance.now();
    try {
      const result = await this.#session.execute({ cql, values, tracing, nowInSeconds, consistency: 'ONE' });
      this.#spent.rows += Math.min(maxRows, rowsRead?.(result) ?? result.rows.length);
      this.#spent.bytes += resultBytes(result);
      const count = tombstonesIn(result.warnings);
      if (count !== undefined) this.halt({ kind: 'tombstones', count, aborted: false });
      return { ...result, elapsedMs: performance.now() - started };
    } catch (error) {
      if (!isClusterError(error) || error.code === ERROR_CODE.unauthorized) throw error;
      this.halt(stopFor(error));
      return undefined;
    } finally {
      this.#spent.ms += performance.now() - started;
    }
  }
}

function tombstonesIn(warnings: readonly string[]): number | undefined {
  const counts = warnings.flatMap((warning) => TOMBSTONE_WARNING.exec(warning)?.[1] ?? []).map(Number);
  return counts.length === 0 ? undefined : Math.max(...counts);
}

export function stopFor({ code, message, warnings, reasonHidden }: ClusterError): Stop {
  if (code === ERROR_CODE.readFailure && /tombstone/i.test(message)) {
    return { kind: 'tombstones', count: tombstonesIn([...warnings, message]), aborted: true };
  }
  if (code === ERROR_CODE.readFailure && reasonHidden)
    return { kind: 'failed', message, mayBeTombstones: true };
  if (code === ERROR_CODE.readTimeout) return { kind: 'timeout', message };
  if (code === ERROR_CODE.overloaded) return { kind: 'overloaded', message };
  if (code === ERROR_CODE.unavailable) return { kind: 'unavailable', message };
  return { kind: 'failed', message };
}
