import type { SampledTombstones } from '@cql-explain/cost-model/internal';
import type { ExplainContext } from '../context.ts';
import { countOnce } from '../trace/count-once.ts';
import { fetchTrace } from '../trace/fetch.ts';
import { readsOf } from '../trace/reads.ts';
import type { ReadRecord, TableReader } from './table-reader.ts';

interface Counted {
  readonly record: ReadRecord;
  readonly tombstones: number;
}

/** Reads the traced probes' tombstones, and scales them to all the heads. Undefined if no trace could be read. */
export async function tallyTombstones(
  reader: TableReader,
  heads: { readonly coverage: number; readonly rows: number; readonly single: boolean },
  context: ExplainContext,
): Promise<SampledTombstones | undefined> {
  const traced = reader.records.filter(({ read }) => read.tally !== undefined);
  const headRecords = traced.filter(({ read }) => read.tally?.part === 'head');
  // A second look at a single partition's head holds the first.
  const wanted = [
    ...(heads.single ? headRecords.slice(-1) : headRecords),
    ...traced.filter(({ read }) => read.tally?.part === 'interior'),
  ];
  const deadline =
    performance.now() + Math.min(context.settings.traceWaitMs, Math.max(0, reader.prober.left.ms));
  const counted: Counted[] = [];
  for (const record of wanted) {
    const tombstones = await tombstonesOf(record, reader.table.name, deadline, context);
    if (tombstones !== undefined) counted.push({ record, tombstones });
  }

  const inHeads = counted.filter(({ record }) => record.read.tally?.part === 'head');
  const inside = counted.filter(({ record }) => record.read.tally?.part === 'interior');
  const share = sum(inHeads, ({ record: { read } }) => (read.tally?.part === 'head' ? read.tally.share : 0));
  if (share === 0) return undefined;
  const later = sum(inside, ({ record }) => record.rowCount) >= 20 ? inside : counted;
  return {
    inHeads:
      (sum(inHeads, ({ tombstones }) => tombstones) * heads.coverage) / Math.min(share, heads.coverage),
    headRows: heads.rows,
    perLaterRow:
      sum(later, ({ tombstones }) => tombstones) /
      Math.max(
        1,
        sum(later, ({ record }) => record.rowCount),
      ),
    counted: sum(counted, ({ tombstones }) => tombstones),
    countedShare: Math.min(share, heads.coverage),
  };
}

async function tombstonesOf(
  { traceId }: ReadRecord,
  table: string,
  deadline: number,
  { session, cluster }: ExplainContext,
): Promise<number | undefined> {
  const coordinator = cluster.coordinator.address;
  const trace = await fetchTrace(session, traceId, deadline, (events) => {
    const { accounted, reads } = readsOf(events, table, coordinator);
    return accounted && reads.length > 0;
  });
  if (!trace.complete) return undefined;
  const run = {
    pages: [readsOf(trace.events, table, coordinator)],
    replicasPerRead: 1,
    pageSize: undefined,
    walksRing: false,
  };
  return countOnce(run, ({ tombstones }) => tombstones).high;
}

function sum<Item>(items: readonly Item[], amount: (item: Item) => number): number {
  return items.reduce((total, item) => total + amount(item), 0);
}
