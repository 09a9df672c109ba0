import { printRelation } from '@cql-explain/grammar';
import type {
  ConditionRole,
  Index,
  QueryType,
  RefusedSelect,
  SelectPlan,
  Unknown,
} from '@cql-explain/planner/internal';
import type { Details, SelectReport } from '@cql-explain/report';
import type { ExplainContext } from '../context.ts';
import type { SelectFindings } from './findings.ts';

/** The plan, or the refusal of a statement that has none. */
export type Subject = SelectPlan | RefusedSelect;

export function selectReport(
  subject: Subject,
  findings: SelectFindings,
  refused: string | undefined,
  context: ExplainContext,
): SelectReport {
  const { options, request, cql } = context;
  const { rows, filteredRows, tombstones, elapsedMs, replicas } = findings.figures;
  const plan = 'outcome' in subject ? undefined : subject;
  const indexes = plan ? indexesUsed(plan, findings) : [];
  return {
    version: 1,
    mode: options.analyze ? 'actual' : 'estimated',
    kind: 'select',
    statement: cql,
    ...(refused !== undefined && { refused }),
    type: 'outcome' in subject ? typeByKey(subject) : subject.type,
    ...(indexes.length > 0 && { indexes: indexes.map(({ name, kind }) => ({ name, type: kind })) }),
    consistency: request.consistency,
    rows,
    elapsedMs,
    filtering: plan?.filtering ?? false,
    filteredRows,
    aggregate: plan?.aggregate ?? subject.selection.isAggregate,
    pageSize: request.pageSize ?? null,
    tombstones,
    replicas,
    complete: findings.complete,
    advice: [],
    notes: [...(plan ? planNotes(plan, findings) : []), ...findings.notes],
    ...(options.verbose && { details: detailsOf(plan, findings, options.redact) }),
  };
}

function indexesUsed({ index, table }: SelectPlan, { indexNames }: SelectFindings): readonly Index[] {
  const traced = table.indexes.filter(({ name }) => indexNames?.includes(name));
  return traced.length > 0 ? traced : (index?.indexes ?? []);
}

/** How much of the table a refused statement names. */
function typeByKey({ table, conditions }: RefusedSelect): QueryType {
  const operators = table.partitionKey.map(
    (column) =>
      conditions.find(({ subject, columns }) => subject === 'column' && columns.includes(column))?.operator,
  );
  if (operators.every((operator) => operator === '=')) return 'single partition slice';
  const named = operators.every((operator) => operator === '=' || operator === 'in');
  return named || conditions.some(({ subject }) => subject === 'token')
    ? 'multi partition range'
    : 'full scan';
}

function planNotes({ unknowns, indexCandidates }: SelectPlan, { indexNames }: SelectFindings): string[] {
  const choices = indexCandidates.map(({ indexes }) => indexes.map(({ name }) => name).join(' with '));
  const undecided = choices.length > 1 && !indexNames?.length;
  return [
    ...unknowns.map(unknownNote),
    ...(undecided
      ? [
          `Cassandra chooses between the indexes ${choices.join(' and ')} by statistics that it does not show. The figures are for the first.`,
        ]
      : []),
  ];
}

function unknownNote(unknown: Unknown): string {
  switch (unknown.kind) {
    case 'custom-index':
      return `${unknown.index.name} is a custom index. Which conditions it serves, and how, is unknown.`;
    case 'partitioner':
      return `The cluster uses ${unknown.className}, so which nodes hold a key is unknown.`;
    case 'text-analysis':
      return `${unknown.index.name} stems words or drops some, so only the index itself knows which text matches.`;
  }
}

function detailsOf(
  plan: SelectPlan | undefined,
  { figures, shares, sources }: SelectFindings,
  redact: boolean,
): Details {
  function conditions(...roles: ConditionRole[]): string[] {
    return (plan?.conditions ?? [])
      .filter(({ role }) => roles.includes(role))
      .map(({ relation }) => printRelation(relation, { redact }));
  }
  return {
    keyConditions: conditions('partition key', 'token', 'clustering'),
    indexConditions: conditions('index'),
    filters: conditions('filter'),
    rowsRead: figures.rowsRead,
    resultBytes: figures.resultBytes,
    pages: figures.pages,
    replicas: shares ?? [],
    sources: Object.fromEntries(
      Object.entries(sources).filter(([field]) => figures[field as keyof typeof sources].value !== null),
    ),
  };
}
