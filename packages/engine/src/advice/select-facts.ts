import {
  type ColumnProfile,
  crossesManyTombstones,
  readsLargePartition,
  type SelectFacts,
} from '@cql-explain/advice/internal';
import { countSelect, type Estimate, type Sample } from '@cql-explain/cost-model/internal';
import type { SelectStatement } from '@cql-explain/grammar';
import {
  type Bindings,
  type BoundSelect,
  bindSelect,
  RefusalError,
  type SelectPlan,
} from '@cql-explain/planner/internal';
import { estimatedFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';
import type { SelectFindings } from '../select/findings.ts';
import type { SelectOutcome } from '../select/index.ts';
import type { GivenFacts } from './given-facts.ts';
import { examineLiveRows } from './live-rows.ts';
import { profileOf } from './profiles.ts';
import { sampleSelection, sampleTable } from './samples.ts';
import { type Reach, troubledNodes } from './troubled-nodes.ts';
import { usualPartitionRows } from './usual-partition.ts';

type Evidence = Pick<SelectFacts, 'profiles' | 'rowsReadUnder' | 'liveRows' | 'usualPartitionRows'>;

const NO_EVIDENCE: Evidence = {
  profiles: [],
  rowsReadUnder: () => undefined,
  liveRows: undefined,
  usualPartitionRows: undefined,
};

export async function selectFacts(
  statement: SelectStatement,
  outcome: SelectOutcome,
  given: GivenFacts,
  context: ExplainContext,
): Promise<SelectFacts> {
  const { verdict, refusal, plan, bound, findings } = outcome;
  const { table, conditions, variables } = verdict.outcome === 'planned' ? verdict.plan : verdict;
  const known: SelectFacts = {
    ...given,
    ...NO_EVIDENCE,
    kind: 'select',
    statement,
    table,
    conditions,
    refusal,
    plan,
    bound,
    bindings: context.bind(variables),
    figures: findings.figures,
    tombstoneAlarm: alarmOf(outcome),
    troubledNodes: [],
  };
  const evidence = plan && bound ? await gatherEvidence(known, plan, bound, findings, context) : NO_EVIDENCE;
  const reaches = plan && !refusal && !bound?.empty ? [reachOf(plan, known.bindings && bound)] : [];
  return {
    ...known,
    ...evidence,
    troubledNodes: await troubledNodes(
      reaches,
      { exchanges: findings.exchanges, elapsedMs: findings.figures.elapsedMs },
      given.thresholds,
      context,
    ),
  };
}

function alarmOf({ findings: { stop }, result }: SelectOutcome): SelectFacts['tombstoneAlarm'] {
  if (stop?.kind === 'timeout') return 'timed-out';
  if (stop?.kind === 'tombstones') return stop.aborted ? 'aborted' : 'warned';
  return result?.warnings.some((warning) => /\d+ tombstone/.test(warning)) ? 'warned' : undefined;
}

function reachOf({ table }: SelectPlan, bound: BoundSelect | undefined): Reach {
  if (!bound) return { table };
  const { partitions } = bound;
  return partitions.kind === 'keys'
    ? { table, tokens: partitions.keys.map(({ token }) => token) }
    : { table, bounds: partitions.bounds };
}

/** Reads only what some rule can use, so a good query costs no further probe. */
async function gatherEvidence(
  known: SelectFacts,
  plan: SelectPlan,
  bound: BoundSelect,
  { sample: taken, stop }: SelectFindings,
  context: ExplainContext,
): Promise<Evidence> {
  const { figures, thresholds, refusal, tombstoneAlarm } = known;
  const tombstones = crossesManyTombstones(known);
  const wastes =
    refusal !== undefined ||
    plan.type === 'full scan' ||
    (figures.filteredRows.value ?? 0) >= thresholds.manyRows;
  const wanted = ((plan.needsAllowFiltering && wastes) || tombstones) && stop === undefined;
  const sample =
    taken ?? (wanted && context.options.analyze ? await sampleSelection(plan, bound, context) : undefined);
  const liveRows =
    tombstones && (stop === undefined || stop.kind === 'tombstones')
      ? await examineLiveRows(plan, bound, sample, context)
      : undefined;
  // Trouble ends all further sampling of the table, also when an earlier EXPLAIN met it.
  const quiet = stop === undefined && tombstoneAlarm === undefined;
  return {
    profiles: await profilesOf(plan, bound, sample, quiet, context),
    rowsReadUnder:
      sample && known.bindings ? rowsReadCounter(sample, known.bindings) : NO_EVIDENCE.rowsReadUnder,
    liveRows,
    usualPartitionRows:
      quiet && readsLargePartition(known) ? await usualPartitionRows(plan.table, context) : undefined,
  };
}

async function profilesOf(
  plan: SelectPlan,
  bound: BoundSelect,
  own: Sample | undefined,
  maySample: boolean,
  context: ExplainContext,
): Promise<ColumnProfile[]> {
  const sought = [...bound.indexPredicates, ...bound.filters];
  const columns = [...new Set(sought.map(({ column }) => column))];
  const coversTable =
    plan.reach === 'ring' &&
    own?.indexed === false &&
    plan.conditions.every(({ role }) => role !== 'clustering');
  const searchesRing = bound.indexPredicates.length > 0 && plan.reach !== 'partition';
  const sample = coversTable
    ? own
    : searchesRing && maySample
      ? await sampleTable(plan.table, columns, context)
      : undefined;
  return columns.flatMap((column) => {
    const predicates = sought.filter((predicate) => predicate.column === column);
    const operator = predicates[0]?.operator;
    const target = operator === 'contains key' ? 'keys' : operator === 'entry' ? 'entries' : 'values';
    return (sample && profileOf(sample, column, target, predicates)) ?? [];
  });
}

/** Each kind of index on a column reads the same rows, so the sample is counted once for them all. */
function rowsReadCounter(sample: Sample, bindings: Bindings): SelectFacts['rowsReadUnder'] {
  // The other plan's indexes did not find these rows, so each of its conditions must be tested.
  const unindexed = { ...sample, indexed: false, knownHits: undefined };
  const counted = new Map<string, Estimate>();
  return (plan) => {
    try {
      const bound = bindSelect(plan, bindings);
      const key = JSON.stringify([
        plan.type,
        bound.indexPredicates.map(({ condition }) => plan.conditions.indexOf(condition)),
        bound.filters.length,
      ]);
      const rowsRead = counted.get(key) ?? countSelect(plan, bound, unindexed).rowsRead;
      counted.set(key, rowsRead);
      return Number.isFinite(rowsRead.high)
        ? estimatedFigure(Math.round(rowsRead.value), rowsRead)
        : undefined;
    } catch (error) {
      if (error instanceof RefusalError) return undefined;
      throw error;
    }
  };
}
