import { isCollection } from '@cql-explain/values/internal';
import type { Index, Table } from '../../schema/index.ts';
import type { IndexAccess, Unknown, UnusedIndex, UnusedIndexReason } from '../plan.ts';
import type { Condition } from '../where/condition.ts';
import { serves, servesCondition } from './operators.ts';
import { isAnalysisKnown } from './text-analysis.ts';

/**
 * The ways to use indexes between which Cassandra picks; one, where its rule leaves no choice. It takes
 * the lowest estimate of rows. SASI claims the lowest possible and SAI the highest, unless
 * `prioritize_sai_over_legacy_index` is set, so only legacy and custom indexes compete by statistics.
 */
export function indexChoices(
  table: Table,
  rowFilter: readonly Condition[],
  annIndex: Index | undefined,
): IndexAccess[] {
  const servingAny = (conditions: readonly Condition[]): Index[] =>
    conditions.flatMap((condition) => table.indexes.filter((index) => servesCondition(index, condition)));
  const alone = (index: Index): IndexAccess => ({ kind: index.kind, indexes: [index] });

  const named = servingAny(rowFilter.filter(({ operator }) => operator === 'expr'));
  if (named.length > 0) return named.map(alone);
  const usable = [...new Set([...servingAny(rowFilter), ...(annIndex ? [annIndex] : [])])];
  const together = (kind: Index['kind']): IndexAccess[] => {
    const indexes = usable.filter((index) => index.kind === kind);
    return indexes.length > 0 ? [{ kind, indexes }] : [];
  };
  if (annIndex) return together(annIndex.kind);
  const competing = usable.filter(({ kind }) => kind === 'legacy' || kind === 'custom').map(alone);
  return [together('sasi'), competing, together('sai')].find((choices) => choices.length > 0) ?? [];
}

/** The index that serves each condition. A legacy index looks up one value and filters by the rest. */
export function assignIndexes(
  access: IndexAccess | undefined,
  rowFilter: readonly Condition[],
): Map<Condition, Index> {
  const assigned = new Map<Condition, Index>();
  for (const condition of rowFilter) {
    const index = access?.indexes.find((candidate) => servesCondition(candidate, condition));
    if (index) assigned.set(condition, index);
    if (index?.kind === 'legacy') break;
  }
  return assigned;
}

export function unusedIndexes(
  table: Table,
  conditions: readonly Condition[],
  beyondKey: readonly Condition[],
  access: IndexAccess | undefined,
): UnusedIndex[] {
  return table.indexes.flatMap((index) => {
    const column = index.column === undefined ? undefined : table.columns.get(index.column);
    if (!column || access?.indexes.includes(index)) return [];
    const onColumn = conditions.filter(
      ({ subject, columns }) => subject !== 'token' && columns.includes(column),
    );
    if (onColumn.length === 0) return [];
    const filtered = onColumn.filter((condition) => beyondKey.includes(condition));
    let reason: UnusedIndexReason = 'operator';
    if (filtered.length === 0) reason = 'key-suffices';
    else if (filtered.some(({ operator }) => serves(index, column, operator))) reason = 'other-index';
    else if (isCollection(column.type) && filtered.some(asksForPart)) reason = 'target';
    return [{ index, column, reason }];
  });
}

function asksForPart({ operator }: Condition): boolean {
  return operator === 'contains' || operator === 'contains key' || operator === 'entry';
}

/** A custom index that names no column could serve any condition. */
export function indexUnknowns(
  table: Table,
  rowFilter: readonly Condition[],
  choices: readonly IndexAccess[],
): Unknown[] {
  const chosen = choices.flatMap((access) => access.indexes);
  return table.indexes.flatMap((index): Unknown[] => {
    const column = index.column === undefined ? undefined : table.columns.get(index.column);
    if (index.kind === 'custom') {
      const concerned =
        chosen.includes(index) || rowFilter.some((condition) => !column || servesCondition(index, condition));
      return concerned ? [{ kind: 'custom-index', index }] : [];
    }
    return chosen.includes(index) && !isAnalysisKnown(index) ? [{ kind: 'text-analysis', index }] : [];
  });
}
