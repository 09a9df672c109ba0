import { printTerm, type Term, type WriteStatement } from '@cql-explain/grammar';
import type { Column } from '@cql-explain/planner/internal';
import type { WriteFacts } from './facts.ts';

/**
 * The partitions that a write touches. Without values, keys that are written alike count as one:
 * a batch of `id = ?` may well stay in one partition, and that is what a batch is for.
 */
export function writtenPartitions({ statement, write, effects }: WriteFacts): number {
  if (!write?.valuesUnknown) return effects?.total.partitions ?? 0;
  if (write.conditional) return 1;
  const parts = statement.kind === 'batch' ? statement.statements : [statement];
  const keys = write.statements.map(({ plan: { table } }, at) =>
    [table.keyspace, ...table.partitionKey.map((column) => spelling(column, parts[at]))].join('\n'),
  );
  return new Set(keys).size;
}

/** `3 partitions`, or `~3 partitions` where only their spelling tells them apart. */
export function partitionsText(count: number, { write }: WriteFacts): string {
  return `${write?.valuesUnknown ? '~' : ''}${count} partitions`;
}

/** A bare marker goes by its column's name, as it does when values are bound by name. */
function spelling({ name }: Column, statement: WriteStatement | undefined): string {
  const term = statement && termFor(name, statement);
  const text = term ? printTerm(term) : '?';
  return text === '?' ? `:${name}` : text;
}

function termFor(column: string, statement: WriteStatement): Term | undefined {
  if (statement.kind === 'insert') {
    const { row } = statement;
    return row.kind === 'values' ? row.values[row.columns.indexOf(column)] : undefined;
  }
  const relation = statement.where.find((each) => each.kind === 'column' && each.column === column);
  return relation?.kind === 'column' ? relation.value : undefined;
}
