import { type ColumnMask as MaskNode, printTerm, type Term } from '@cql-explain/grammar';
import type { CqlType, Value } from '@cql-explain/values';
import { NATIVE, sameType, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { evaluateTerm, hasMarkers, isAssignable, prepareTerm, type TermScope } from '../../terms/index.ts';
import type { ColumnMask } from '../model.ts';
import type { Step } from './step.ts';

interface Overload {
  readonly keyspace: string;
  /** Those after the column's value. */
  readonly argumentTypes: readonly CqlType[];
  readonly returnType: CqlType;
}

function nativeOverloads(name: string, type: CqlType): Overload[] {
  const { int, text, blob } = NATIVE;
  const of = (returnType: CqlType, ...lists: CqlType[][]): Overload[] =>
    lists.map((argumentTypes) => ({ keyspace: 'system', argumentTypes, returnType }));
  switch (name) {
    case 'mask_null':
    case 'mask_default':
      return of(type, []);
    case 'mask_replace':
      return of(type, [type]);
    case 'mask_inner':
    case 'mask_outer':
      return type.kind === 'text' || type.kind === 'ascii' ? of(type, [int, int], [int, int, text]) : [];
    case 'mask_hash':
      return of(blob, [], [text]);
    default:
      return [];
  }
}

function scopeOf(step: Step, table: string): TermScope {
  return { schema: step.schema, keyspace: step.keyspaceName, table, variables: [] };
}

/** The value of a term that the schema keeps, such as a mask's argument. */
export function constantOf(term: Term, type: CqlType, step: Step): Value {
  const prepared = prepareTerm(term, { name: '--dummy--', type }, scopeOf(step, '--dummy--'));
  if (hasMarkers(prepared)) throw invalid('Bind variables are not allowed in schema statements');
  const value = evaluateTerm(prepared, {
    values: [],
    clock: { micros: (): bigint => step.context.timestamp ?? 0n },
  });
  return value === 'unset' ? null : value;
}

export function resolveMask(
  node: MaskNode,
  table: string,
  column: string,
  type: CqlType,
  step: Step,
): ColumnMask {
  const { keyspace: owner, name } = node.function;
  const written = `${owner === undefined ? '' : `${owner}.`}${name}(${node.arguments.map((term) => printTerm(term)).join(', ')})`;
  const userOverloads = (step.schema.keyspaces.get(owner ?? step.keyspaceName)?.functions ?? [])
    .filter(({ name: other, argumentTypes: [first] }) => other === name && first && sameType(first, type))
    .map((candidate) => ({ ...candidate, argumentTypes: candidate.argumentTypes.slice(1) }));
  const accepts = (argumentType: CqlType, at: number): boolean => {
    const term = node.arguments[at];
    return (
      term !== undefined && isAssignable(term, { name: column, type: argumentType }, scopeOf(step, table))
    );
  };
  const overload = [
    ...((owner ?? 'system') === 'system' ? nativeOverloads(name, type) : []),
    ...userOverloads,
  ].find(
    ({ argumentTypes }) => argumentTypes.length === node.arguments.length && argumentTypes.every(accepts),
  );
  if (!overload) {
    throw invalid(
      `Unable to find masking function for ${column}, no declared function matches the signature ${written}`,
    );
  }
  if (overload.keyspace !== 'system' && overload.keyspace !== step.keyspaceName) {
    throw invalid(
      `Masking function ${written} doesn't belong to the same keyspace as the table ${step.keyspaceName}.${table}`,
    );
  }
  if (!sameType(overload.returnType, type)) {
    throw invalid(
      `Masking function ${written} return type is ${typeToCql(overload.returnType)}. ` +
        `This is different to the type of the masked column ${column} of type ${typeToCql(type)}. ` +
        'Masking functions can only be attached to table columns if they return the same data type as the masked column.',
    );
  }
  const values = node.arguments.flatMap((term, at) => {
    const argumentType = overload.argumentTypes[at];
    return argumentType ? [{ type: argumentType, value: constantOf(term, argumentType, step) }] : [];
  });
  return { keyspace: overload.keyspace, name, arguments: values };
}
