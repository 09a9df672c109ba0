import type { Column, Table } from '@cql-explain/planner/internal';
import {
  decodeDouble,
  encodeDouble,
  packElements,
  unpackElements,
  validateValue,
} from '@cql-explain/values/internal';
import { RequestError } from '../contracts/index.ts';
import { partitionKeyOf } from '../storage/order.ts';
import type { Resume } from './command.ts';

export interface PagingState {
  readonly resume: Resume;
  /** What is left of the statement's LIMIT. */
  readonly left: number;
}

export function encodePagingState({ resume, left }: PagingState): Buffer {
  const counts = [encodeDouble(left), encodeDouble(resume.leftInPartition)];
  return packElements([...counts, ...resume.key.components, ...resume.clustering]);
}

export function decodePagingState(table: Table, bytes: Buffer): PagingState {
  try {
    const [left, leftInPartition, ...values] = unpackElements(bytes);
    const components = valuesOf(table.partitionKey, values.slice(0, table.partitionKey.length));
    const rest = values.slice(table.partitionKey.length);
    const clustering = rest.length === 0 ? rest : valuesOf(table.clustering, rest);
    const resume = {
      key: partitionKeyOf(components),
      clustering,
      leftInPartition: countOf(leftInPartition, 0),
    };
    return { resume, left: countOf(left, 1) };
  } catch {
    throw new RequestError({ code: 'protocol-error' }, 'Invalid value for the paging state');
  }
}

function valuesOf(columns: readonly Column[], values: Buffer[]): Buffer[] {
  if (values.length !== columns.length) throw new RangeError('The key has the wrong length');
  for (const [at, value] of values.entries()) {
    const column = columns[at];
    if (column) validateValue(column.type, value);
  }
  return values;
}

function countOf(bytes: Buffer | undefined, minimum: number): number {
  const count = bytes ? decodeDouble(bytes) : Number.NaN;
  if (count >= minimum && Math.floor(count) === count) return count;
  throw new RangeError('A count is out of range');
}
