import { printRelation } from '@cql-explain/grammar';
import { isCollection, isMultiCell, referencesDuration, typeToCql } from '@cql-explain/values/internal';
import type { Column } from '../../schema/index.ts';
import { type Condition, isRange } from './condition.ts';

/** Cassandra's message for a condition that it takes on no table, whatever its key and indexes. */
export function unsupportedMessage(condition: Condition): string | undefined {
  const { relation, operator, subject, columns } = condition;
  if (operator === '!=') return `Unsupported "!=" relation: ${printRelation(relation)}`;
  if (operator === 'is not null') return `Unsupported restriction: ${printRelation(relation)}`;
  const [column] = columns;
  if (!column || subject !== 'column') return undefined;
  const { name, type } = column;
  if (isRange(operator) && referencesDuration(type)) {
    return `Slice restrictions are not supported on ${durationHolder(column)}`;
  }
  if (relation.kind === 'element') {
    if (!isMultiCell(type))
      return `Map-entry equality predicates on frozen map column ${name} are not supported`;
    return operator === 'entry' ? undefined : 'Only EQ relations are supported on map entries';
  }
  if (!isMultiCell(type) || operator === 'contains' || operator === 'contains key') return undefined;
  const written = relation.kind === 'in' ? 'IN' : operator.toUpperCase();
  return isCollection(type)
    ? `Collection column '${name}' (${typeToCql(type)}) cannot be restricted by a '${written}' relation`
    : `Non-frozen UDT column '${name}' (${typeToCql(type)}) cannot be restricted by any relation`;
}

function durationHolder({ type }: Column): string {
  if (isCollection(type)) return 'collections containing durations';
  if (type.kind === 'tuple') return 'tuples containing durations';
  return type.kind === 'udt' ? 'UDTs containing durations' : 'duration columns';
}
