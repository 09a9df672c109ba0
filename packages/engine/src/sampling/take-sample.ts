import type { Work } from '@cql-explain/cost-model/internal';
import { type BoundSelect, rangesWithin, type SelectPlan } from '@cql-explain/planner/internal';
import type { ExplainContext } from '../context.ts';
import { RING_SIZE, width } from './ring-walk.ts';
import { type StoredSample, storeKey } from './sample-store.ts';
import { sampleSelection } from './sampler.ts';
import { type ReadRecord, TableReader } from './table-reader.ts';
import { selectionIn, sketchOf } from './table-sketch.ts';
import { TombstoneTally } from './tombstone-tally.ts';

export interface TakenSample extends StoredSample {
  /** Whether an earlier EXPLAIN took it. */
  readonly reused: boolean;
}

/** With fewer probes than this, an old sample says more than a new one. */
const USEFUL_PROBES = 16;

/** A sample of what the statement selects: a recent one of the same role's, or else a new one. */
export async function takeSample(
  plan: SelectPlan,
  bound: BoundSelect,
  useIndexes: boolean,
  context: ExplainContext,
): Promise<TakenSample> {
  const { prober, samples, identity, unmasked, cluster } = context;
  const { table } = plan;
  const predicates = [...bound.indexPredicates, ...bound.filters];
  const tally = new TombstoneTally(table.name, context);
  const columns = [...predicates.map(({ column }) => column), ...plan.selection.tableColumns];
  const reader = new TableReader(prober, table, columns, tally);
  const key = storeKey(identity, unmasked, table, [
    String(useIndexes),
    ...reader.columns.map(({ name }) => name),
    ...shapeOf(plan, bound),
  ]);
  const stored = samples.find(key, table);
  const short = (): boolean => prober.left.probes < Math.min(USEFUL_PROBES, context.settings.maxProbes);
  if (stored && (stored.fresh || short())) return { ...stored, reused: true };
  const tableKey = storeKey(identity, unmasked, table, []);
  const sketch = samples.findSketch(tableKey, table);
  const sketched = sketch && short() && selectionIn(sketch.sample, reader.columns, plan, bound);
  if (sketched) return { ...sketch, sample: sketched, rationed: true, reused: true };

  const replication = cluster.schema.keyspaces.get(table.keyspace)?.replication;
  const scansTable = bound.partitions.kind === 'range' && !(useIndexes && bound.indexPredicates.length > 0);
  const { headRows, ...sampled } = await sampleSelection(reader, {
    plan,
    bound,
    useIndexes,
    slowProbeMs: context.settings.slowProbeMs,
    rangesOf: (bounds) =>
      (replication && rangesWithin(cluster.ring, replication, bounds, cluster.coordinator)) ?? [],
    safeShare: scansTable && prober.left.probes < USEFUL_PROBES ? samples.safeShare(tableKey) : undefined,
  });
  const single = bound.partitions.kind === 'keys' && bound.partitions.keys.length === 1;
  const tombstones = tally.result({ coverage: sampled.coverage, rows: headRows, single });

  for (const record of reader.records) {
    context.model.observe('probe', { work: workOf(record, plan), replicas: 1, elapsedMs: record.elapsedMs });
  }
  if (bound.partitions.kind === 'range' && scansTable && !prober.stop && !prober.rationed) {
    samples.keepSafeShare(tableKey, (sampled.coverage * width(bound.partitions.bounds)) / RING_SIZE);
  }
  const taken = {
    table,
    sample: { ...sampled, tombstones },
    stop: prober.stop,
    rationed: prober.rationed,
    cost: prober.spent.rows,
    takenAt: performance.now(),
  };
  if (sampled.coverage > 0 || prober.stop) samples.keep(key, taken);
  const isSound = !prober.stop && !prober.rationed && sampled.coverage > 0;
  const smaller =
    isSound &&
    reader.columns.length >= (sketch?.sample.columns.length ?? 0) &&
    sketchOf(taken.sample, plan, bound);
  if (smaller) samples.keepSketch(tableKey, { ...taken, sample: smaller });
  return { ...taken, reused: false };
}

/** All that decides which rows are sampled, and how many. */
function* shapeOf(plan: SelectPlan, bound: BoundSelect): Iterable<string | Buffer> {
  const { distinct, aggregate, reversed, groupBy, ordering } = plan;
  yield JSON.stringify([
    distinct,
    aggregate,
    reversed,
    groupBy?.clusteringPrefix,
    ordering?.kind,
    bound.limit,
    bound.perPartitionLimit,
  ]);
  for (const { condition, values } of bound.conditions) {
    yield JSON.stringify([
      condition.role,
      condition.subject,
      condition.operator,
      condition.columns.map(({ name }) => name),
    ]);
    yield* values;
  }
}

function workOf({ effort, rowCount, partitionCount, bytes }: ReadRecord, plan: SelectPlan): Work {
  return {
    requests: 1,
    partitionReads: effort.partitionReads,
    rangeReads: effort.rangeReads,
    partitionsScanned: effort.rangeReads === undefined ? 0 : (effort.partitionsScanned ?? partitionCount),
    rowsRead: rowCount,
    rowsReturned: rowCount,
    bytesReturned: bytes,
    [plan.index?.kind === 'sai' ? 'saiRows' : 'otherIndexRows']: effort.indexed ? rowCount : 0,
  };
}
