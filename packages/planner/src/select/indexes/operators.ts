import { isCollection, isMultiCell, subtypes } from '@cql-explain/values/internal';
import type { Column, Index } from '../../schema/index.ts';
import type { LikeShape } from '../bound.ts';
import { type Condition, type ConditionOperator, isRange } from '../where/condition.ts';
import { isText, sasiAnalyzer } from './text-analysis.ts';

/** What an index can be asked. `like` is the pattern unseen, which is all that PREPARE checks. */
export type IndexOperator =
  '=' | 'range' | 'contains' | 'contains key' | 'entry' | 'like' | `like ${LikeShape}` | 'ann';

/** An index that exists, or one that might. */
export type IndexDefinition = Pick<Index, 'kind' | 'target' | 'options'>;

/** The operators that an index on this column serves. None serves IN. Undefined for a custom index. */
export function indexOperators(index: IndexDefinition, column: Column): readonly IndexOperator[] | undefined {
  if (index.kind === 'custom') return undefined;
  if (index.kind === 'sasi') return sasiOperators(index, column);
  if (isCollection(column.type) && isMultiCell(column.type)) {
    if (index.target === 'keys') return ['contains key'];
    return index.target === 'entries' ? ['entry'] : ['contains'];
  }
  return index.kind === 'sai' ? saiOperators(column) : ['='];
}

function saiOperators({ type, descending }: Column): IndexOperator[] {
  if (type.kind === 'vector') return ['ann'];
  // Cassandra's test for uuid misses a column in DESC order, which so gets ranges too.
  const equalityOnly =
    isText(type) ||
    type.kind === 'boolean' ||
    (type.kind === 'uuid' && !descending) ||
    subtypes(type).length > 0;
  return equalityOnly ? ['='] : ['=', 'range'];
}

function sasiOperators(index: IndexDefinition, column: Column): IndexOperator[] {
  const mode = index.options.get('mode')?.toUpperCase() ?? 'PREFIX';
  const literalOption = index.options.get('is_literal');
  // Text in DESC order is not taken for text unless the option says so.
  const literal = literalOption
    ? literalOption.toLowerCase() === 'true'
    : isText(column.type) && !column.descending;
  const analyzer = isText(column.type) ? sasiAnalyzer(index) : 'none';
  const tokenized = analyzer === 'standard' || analyzer === 'delimiter';
  const operators: IndexOperator[] = tokenized ? [] : ['='];
  if (!literal) return mode === 'CONTAINS' ? operators : [...operators, 'range'];
  operators.push('like');
  if (mode === 'PREFIX') operators.push('like matches', 'like prefix');
  if (mode === 'CONTAINS') operators.push('like matches', 'like suffix', 'like contains');
  if (mode === 'CONTAINS' && !tokenized) operators.push('like prefix');
  return operators;
}

/** A custom index is taken to serve whatever is asked of its column, so that no refusal is invented. */
export function serves(index: Index, column: Column, operator: ConditionOperator | IndexOperator): boolean {
  if (index.column !== column.name) return false;
  const asked = isRange(operator) ? 'range' : operator;
  return indexOperators(index, column)?.some((served) => served === asked) ?? true;
}

/** For a tuple, one of its columns is enough. */
export function servesCondition(index: Index, { relation, subject, columns, operator }: Condition): boolean {
  if (relation.kind === 'index-expression') return relation.index.name === index.name;
  return subject !== 'token' && columns.some((column) => serves(index, column, operator));
}
