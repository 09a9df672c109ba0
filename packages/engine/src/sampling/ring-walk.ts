import { mergeRanges } from '@cql-explain/cost-model/internal';
import type { ReplicatedRange, TokenBounds } from '@cql-explain/planner/internal';
import { type Clause, tokenClause } from './clauses.ts';
import type { Fetched, Head, ReadResult, TableReader } from './table-reader.ts';
import type { Tally } from './tombstone-tally.ts';

export interface Walk {
  readonly bounds: TokenBounds;
  /** The ring's ranges within some bounds. */
  readonly rangesOf: (bounds: TokenBounds) => readonly ReplicatedRange[];
  /** A probe may take this much longer than its rows explain. Deleted partitions show in no other way. */
  readonly slowProbeMs: number;
  /** Conditions that an index answers. */
  readonly indexClauses: readonly Clause[];
  /** What to read next, given these partitions. */
  readonly nextRead: (partitions: readonly Head[]) => {
    readonly rows: number;
    readonly perPartition: number | undefined;
  };
  /** A share of the ring that was cheap to read before. */
  readonly safeShare: number | undefined;
  /** How its tombstones are counted. */
  readonly part?: Tally['part'];
}

export interface Walked {
  /** All that lies within `covered`, in token order. */
  readonly partitions: readonly Head[];
  readonly covered: TokenBounds;
  /** Set when one partition filled a whole probe, which ends the walk. */
  readonly overflow: Fetched | undefined;
}

export const RING_SIZE: number = 2 ** 64;
const FIRST_SHARE = 2 ** -16;
const MAX_GROWTH = 16;
/** More than any limit on one partition, so that a probe without an index always ends a partition. */
const LIMIT_MARGIN = 48;
const MAX_RANGE_READS = 256;
const MS_PER_ROW = 0.05;

export function width({ first, last }: TokenBounds): number {
  return Math.max(0, Number(last - first + 1n));
}

/**
 * Reads the start of a token range. Tokens are hashes, so that is a fair sample of its partitions.
 * LIMIT does not bound the deleted data that a scan passes, but a narrow range does: each window is
 * at most a few times as wide as what has already proved cheap.
 */
export async function walkRing(reader: TableReader, walk: Walk): Promise<Walked> {
  const partitions: Head[] = [];
  const pace = new Pace();
  let next = walk.bounds.first;
  let rangeReads = 0;
  let overflow: Fetched | undefined;

  while (next <= walk.bounds.last && rangeReads < MAX_RANGE_READS && overflow === undefined) {
    const { rows: useful, perPartition } = walk.nextRead(partitions);
    const wanted = Math.min(useful, reader.rowsLeft / 1.25);
    const rows = partitions.reduce(
      (sum, head) => sum + Math.min(head.rows.length, perPartition ?? head.rows.length),
      0,
    );
    if (wanted < 1 || (rows > 200 && wanted < rows / 8)) break;
    const done = Number(next - walk.bounds.first);
    const safe = Math.max(
      done * pace.growth,
      RING_SIZE * Math.max(FIRST_SHARE, done > 0 ? 0 : (walk.safeShare ?? 0)),
    );
    const size = rows === 0 ? safe : Math.min(safe, (done * wanted) / rows);
    const expected = done === 0 ? (walk.safeShare ? wanted : 0) : (size * rows) / done;
    const limit = Math.min(reader.rowsLeft, Math.ceil(expected * 1.25 + LIMIT_MARGIN));
    const window = windowAt(next, size, walk, Math.floor(reader.rowsLeft / limit));
    const share = width(window) / width(walk.bounds);
    const indexed = walk.indexClauses.length > 0;

    const result = await reader.read({
      where: [tokenClause(reader.table, window), ...walk.indexClauses],
      perPartition,
      limit,
      maxRows: limit * window.reads,
      tally:
        expected >= (indexed ? 10 : 100) || share >= 1 / 32 || pace.growth < MAX_GROWTH / 8
          ? { part: walk.part ?? 'head', share }
          : undefined,
      effort: { rangeReads: window.reads, indexed },
    });
    if (result === undefined) break;
    rangeReads += window.reads;
    if (!pace.keepsUp(result, walk)) reader.prober.halt({ kind: 'slow' });

    const cut = result.rowCount === limit ? result.partitions.at(-1) : undefined;
    const whole = result.partitions.filter((partition) => partition !== cut);
    // The first limits are low only because the width of a row is not yet known.
    if (cut && whole.length === 0 && (limit >= LIMIT_MARGIN || limit >= reader.rowsLeft)) overflow = cut;
    const clustered = reader.table.clustering.length > 0;
    partitions.push(
      ...whole.map((head) => ({ ...head, open: clustered && head.rows.length === perPartition })),
    );
    next = cut ? clamp(cut.key.token, window) : window.last + 1n;
  }
  return { partitions, covered: { first: walk.bounds.first, last: next - 1n }, overflow };
}

/** Cassandra applies LIMIT to each range that it reads, so a window spans no more than the budget covers. */
function windowAt(
  first: bigint,
  size: number,
  walk: Walk,
  maxReads: number,
): TokenBounds & { reads: number } {
  const wantedLast = clamp(first + BigInt(Math.ceil(size)), walk.bounds);
  const reads = mergeRanges(walk.rangesOf({ first, last: wantedLast }), 1).slice(0, Math.max(1, maxReads));
  return { first, last: reads.at(-1)?.last ?? wantedLast, reads: Math.max(1, reads.length) };
}

function clamp(token: bigint, { first, last }: TokenBounds): bigint {
  return token < first ? first : token > last ? last : token;
}

/** Slows the windows' growth when probes take longer than their rows explain. */
class Pace {
  growth: number = MAX_GROWTH;
  #fastestMs = Number.POSITIVE_INFINITY;
  #slowInARow = 0;

  /** One slow probe may be a pause of the node; two are the data. */
  keepsUp({ elapsedMs, rowCount }: ReadResult, { slowProbeMs, indexClauses }: Walk): boolean {
    const most = rowCount === 0 && indexClauses.length === 0 ? slowProbeMs / 3 : slowProbeMs;
    this.#fastestMs = Math.min(this.#fastestMs, elapsedMs);
    const unexplainedMs = Math.max(1, elapsedMs - this.#fastestMs - rowCount * MS_PER_ROW);
    this.growth = Math.min(MAX_GROWTH, Math.max(1, most / unexplainedMs));
    this.#slowInARow = unexplainedMs > most ? this.#slowInARow + 1 : 0;
    return this.#slowInARow < 2;
  }
}
