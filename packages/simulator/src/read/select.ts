import type { SelectStatement } from '@cql-explain/grammar';
import {
  type BoundSelect,
  bindSelect,
  evaluateSelection,
  hasStrictLiveness,
  invalid,
  isPrimaryKey,
  planSelect,
  replicationFactor,
  requestRefusal,
  type Schema,
  type SelectPlan,
  type SelectVerdict,
} from '@cql-explain/planner/internal';
import type { Consistency, Value } from '@cql-explain/values';
import { compareValues, isMultiCell } from '@cql-explain/values/internal';
import type { Scope, StatementResult } from '../contracts/index.ts';
import type { Request, Runnable } from '../statements/request.ts';
import { computedTable } from '../system/computed-tables.ts';
import type { FoundRow, Read } from './command.ts';
import { computedSource, replicaSource } from './fetch.ts';
import { allRows, groupPage, type Page, type PageRequest, rowPage } from './pages.ts';
import { decodePagingState, encodePagingState } from './paging-state.ts';
import { selectedRow } from './selected-row.ts';
import { tracedIndexes } from './trace-text.ts';

const NO_LIMIT = Number.POSITIVE_INFINITY;
/** What Cassandra traces as each kind's mean cardinality. A legacy index has none before a flush. */
const CARDINALITY = { sai: 2n ** 63n - 1n, sasi: -(2n ** 63n), legacy: 0n, custom: 0n };

export function prepareSelect(statement: SelectStatement, { schema, keyspace }: Scope): Runnable {
  const plan = planOf(planSelect(schema, statement, keyspace));
  const { table, selection, variables, partitionKeyIndexes } = plan;
  const columns = selection.columns.map(({ name, type }) => ({
    keyspace: table.keyspace,
    table: table.name,
    name,
    type,
  }));
  const shape = readShape(schema, plan);
  return {
    variables,
    partitionKeyIndexes,
    columns,
    execute(request): StatementResult {
      const bound = bindSelect(plan, request);
      const read = {
        ...shape,
        bound,
        now: request.nowInSeconds,
        unitesIndexes: mustUniteIndexes(plan, bound, request),
      };
      const { entries, next } = resultPage(pageRequest(read, request), request);
      return { kind: 'rows', columns, rows: entries, pagingState: next && encodePagingState(next) };
    },
  };
}

function readShape(schema: Schema, plan: SelectPlan): Omit<Read, 'bound' | 'now' | 'unitesIndexes'> {
  const { table, selection, conditions, ordering } = plan;
  const named = [...selection.tableColumns, ...conditions.flatMap(({ columns }) => columns)];
  if (ordering?.kind === 'ann') named.push(ordering.column);
  // A read that names only key columns asks for all the others, to see which rows are alive.
  const asked = named.every(isPrimaryKey) ? [...table.columns.values()] : named;
  return {
    plan,
    strictLiveness: hasStrictLiveness(schema, table),
    readsStatics: plan.returnsStaticOnlyRows || asked.some(({ kind }) => kind === 'static'),
    unaskedCollections: table.regularColumns
      .filter((column) => isMultiCell(column.type) && !asked.includes(column))
      .map(({ name }) => name),
  };
}

function mustUniteIndexes(plan: SelectPlan, bound: BoundSelect, request: Request): boolean {
  if (plan.index?.kind !== 'sai' || bound.annVector || request.consistency.endsWith('ONE')) return false;
  const columns = [...bound.indexPredicates, ...bound.filters].map(({ column }) => column);
  return factorOf(plan, request) > 1 && new Set(columns.filter(({ kind }) => kind === 'regular')).size > 1;
}

function factorOf({ table }: SelectPlan, { coordinator }: Request): number {
  return replicationFactor(coordinator.cluster.replication(table)) ?? 1;
}

/** Some refusals come only when the statement runs, and PREPARE lets those through. */
function planOf(verdict: SelectVerdict): SelectPlan {
  if (verdict.outcome === 'planned') return verdict.plan;
  if (verdict.prepared) return verdict.prepared;
  throw invalid(verdict.message);
}

function pageRequest(read: Read, request: Request): PageRequest {
  const { plan, bound } = read;
  const { coordinator, pagingState } = request;
  const refusal = requestRefusal(plan, bound, {
    consistency: request.consistency,
    pageSize: request.pageSize,
    replicationFactor: factorOf(plan, request),
  });
  if (refusal) throw invalid(refusal.message);
  const { consistency, pageSize } = bound.annVector ? asTopK(read, request) : request;
  warnOfAggregation(plan, request);
  if (plan.index && !bound.empty) traceIndexChoice(read, request);
  const computed = computedTable(coordinator, request.endpoints, read);
  return {
    source: computed
      ? computedSource(coordinator, computed, consistency)
      : replicaSource(coordinator, consistency),
    read,
    pageSize,
    state: pagingState && decodePagingState(plan.table, pagingState),
    limit: sortsAtCoordinator(plan) ? NO_LIMIT : (bound.limit ?? NO_LIMIT),
    perPartitionLimit: plan.distinct ? 1 : (bound.perPartitionLimit ?? NO_LIMIT),
  };
}

function resultPage(page: PageRequest, request: Request): Page<Value[]> {
  const { plan, bound, now } = page.read;
  const options = { unmask: request.canUnmask(plan.table) };
  const select = (group: Iterable<FoundRow>): Value[] =>
    evaluateSelection(plan.selection, selectedRows(group, now), request, options);

  if (plan.aggregate && !plan.groupBy)
    return { entries: [select(bound.empty ? [] : allRows(page))], next: undefined };
  if (bound.empty) return { entries: [], next: undefined };
  const { entries, next } = groupsOf(page, request);
  const groups = sortsAtCoordinator(plan) ? sortGroups(plan, entries).slice(0, bound.limit) : entries;
  return { entries: groups.map(select), next };
}

/** Without GROUP BY, and under DISTINCT, each row is a group. */
function groupsOf(page: PageRequest, request: Request): Page<FoundRow[]> {
  const { groupBy, distinct } = page.read.plan;
  if (groupBy && !distinct) return groupPage(page, groupBy, request);
  const { entries, next } = rowPage(page);
  return { entries: entries.map((row) => [row]), next };
}

function* selectedRows(rows: Iterable<FoundRow>, now: number): Generator<ReturnType<typeof selectedRow>> {
  for (const row of rows) yield selectedRow(row, now);
}

function sortsAtCoordinator({ ordering }: SelectPlan): boolean {
  return ordering?.kind === 'clustering' && ordering.coordinatorSort;
}

function sortGroups({ ordering, reversed }: SelectPlan, groups: FoundRow[][]): FoundRow[][] {
  const columns = ordering?.kind === 'clustering' ? ordering.columns : [];
  return groups.sort(([a], [b]) => {
    for (const { type, position, descending } of columns) {
      const x = a?.row?.clustering[position] ?? null;
      const y = b?.row?.clustering[position] ?? null;
      const order = compareValues(type, x, y);
      // A missing value comes first in the table's own order, whichever way its column runs.
      if (order !== 0) return (descending && x && y ? -order : order) * (reversed ? -1 : 1);
    }
    return 0;
  });
}

/** A nearest-neighbour read asks one replica, and is never paged. */
function asTopK({ bound }: Read, request: Request): { consistency: Consistency; pageSize: undefined } {
  const { consistency, pageSize } = request;
  const single = consistency.startsWith('LOCAL') ? 'LOCAL_ONE' : 'ONE';
  if (consistency !== single) {
    request.warn(
      `Top-K queries can only be run with consistency level ONE / LOCAL_ONE / NODE_LOCAL. Consistency level ${consistency} was requested. Downgrading the consistency level to ${single}.`,
    );
  }
  if (pageSize !== undefined && bound.limit !== undefined && pageSize < bound.limit) {
    request.warn(
      `Top-K queries do not support paging and the page size is set to ${pageSize}, which is less than LIMIT ${bound.limit}. The page size has been set to ${bound.limit} to match the LIMIT.`,
    );
  }
  return { consistency: single, pageSize: undefined };
}

function warnOfAggregation(plan: SelectPlan, request: Request): void {
  if (!plan.aggregate) return;
  const onKey = plan.conditions.some(({ columns }) => columns.some(({ kind }) => kind === 'partition-key'));
  if (!onKey) request.warn('Aggregation query used without partition key');
  else if (plan.reach === 'partitions')
    request.warn('Aggregation query used on multiple partition keys (IN restriction)');
}

function traceIndexChoice(
  { plan: { index, indexCandidates, reach }, unitesIndexes }: Read,
  { coordinator }: Request,
): void {
  if (!index || !coordinator.log) return;
  const cardinalities = (indexCandidates.length > 0 ? indexCandidates : [index]).flatMap((candidate) =>
    tracedIndexes(candidate).map((names) => `${names}:${CARDINALITY[candidate.kind]}`),
  );
  const choice = `Index mean cardinalities are ${cardinalities.join(',')}. Scanning with ${tracedIndexes(index)[0]}.`;
  coordinator.log(choice);
  // For one partition, Cassandra chooses twice.
  if (reach === 'partition' && !unitesIndexes) coordinator.log(choice);
}
