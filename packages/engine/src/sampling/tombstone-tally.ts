import { type SampledTombstones, sum } from '@cql-explain/cost-model/internal';
import type { ExplainContext } from '../context.ts';
import { countOnce } from '../trace/count-once.ts';
import { fetchTrace } from '../trace/fetch.ts';
import { readsOf } from '../trace/reads.ts';

/**
 * `head`: a read from the start of partitions, with the share of all partitions that it covers.
 * `interior`: a read from inside them.
 */
export type Tally = { readonly part: 'head'; readonly share: number } | { readonly part: 'interior' };

interface Counted {
  readonly tally: Tally;
  readonly tombstones: number;
  readonly tracedRows: number;
  /** The rows of the read that it stands for, which the traced one may have cut short. */
  readonly rows: number;
}

const MAX_TRACED: Readonly<Record<Tally['part'], number>> = { head: 5, interior: 2 };
/** Where Cassandra warns by default. Only a coordinator's own read passes that warning on to a client. */
const HEAVY_TOMBSTONES = 1000;
const PROBES_TO_SPARE = 8;
const ENOUGH_INTERIOR_ROWS = 20;

/** Counts the tombstones of some probes from their traces, and stops the sampling when they are heavy. */
export class TombstoneTally {
  readonly #table: string;
  readonly #context: ExplainContext;
  readonly #traced = { head: 0, interior: 0 };
  readonly #counted: Counted[] = [];
  #waitMs: number;

  constructor(table: string, context: ExplainContext) {
    this.#table = table;
    this.#context = context;
    this.#waitMs = Math.min(context.settings.traceWaitMs, context.settings.maxProbeMs / 2);
  }

  /** Tracing costs the cluster writes, so a caller short of budget traces one probe at most, or none. */
  wants({ part }: Tally): boolean {
    const { rationed, left } = this.#context.prober;
    const most = rationed ? Number(part === 'head' && left.probes > PROBES_TO_SPARE) : MAX_TRACED[part];
    return this.#traced[part] < most && this.#waitMs > 0;
  }

  async add(traceId: Buffer | undefined, read: Omit<Counted, 'tombstones'>): Promise<void> {
    const { session, cluster, prober } = this.#context;
    const coordinator = cluster.coordinator.address;
    const started = performance.now();
    this.#traced[read.tally.part]++;
    const trace = await fetchTrace(session, traceId, started + this.#waitMs, (events) => {
      const { accounted, reads } = readsOf(events, this.#table, coordinator);
      return accounted && reads.length > 0;
    });
    this.#waitMs -= performance.now() - started;
    if (!trace.complete) return;

    const page = readsOf(trace.events, this.#table, coordinator);
    const run = { pages: [page], replicasPerRead: 1, pageSize: undefined, walksRing: false };
    const tombstones = countOnce(run, (replica) => replica.tombstones).high;
    this.#counted.push({ ...read, tombstones });
    if (page.reads.some((replica) => replica.tombstones > HEAVY_TOMBSTONES)) {
      prober.halt({ kind: 'tombstones', count: tombstones, aborted: false });
    }
  }

  /** Scales the counts to all the heads that were read. Undefined if no trace of a head could be read. */
  result(heads: {
    readonly coverage: number;
    readonly rows: number;
    readonly single: boolean;
  }): SampledTombstones | undefined {
    const allHeads = this.#counted.filter(({ tally }) => tally.part === 'head');
    // A second look at a single partition's head holds the first.
    const inHeads = heads.single ? allHeads.slice(-1) : allHeads;
    const inside = this.#counted.filter(({ tally }) => tally.part === 'interior');
    const share = Math.min(
      heads.coverage,
      sum(
        inHeads.map(
          ({ tally, tracedRows, rows }) =>
            (tally.part === 'head' ? tally.share : 0) * (heads.single || rows === 0 ? 1 : tracedRows / rows),
        ),
      ),
    );
    if (share === 0) return undefined;
    const later = total(inside, 'tracedRows') >= ENOUGH_INTERIOR_ROWS ? inside : [...inHeads, ...inside];
    return {
      inHeads: (total(inHeads, 'tombstones') * heads.coverage) / share,
      headRows: heads.single ? total(inHeads, 'tracedRows') : heads.rows,
      perLaterRow: total(later, 'tombstones') / Math.max(1, total(later, 'tracedRows')),
      counted: total([...inHeads, ...inside], 'tombstones'),
      countedShare: share,
    };
  }
}

function total(reads: readonly Counted[], field: 'tombstones' | 'tracedRows'): number {
  return sum(reads.map((read) => read[field]));
}
