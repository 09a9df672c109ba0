import { parseTerm } from '@cql-explain/grammar';
import { emptySchema, evaluateTerm, prepareTerm } from '@cql-explain/planner/internal';
import type { BoundValue, CqlType } from '@cql-explain/values';

export const FIXED_CLOCK = { micros: (): bigint => 0n };

export function bytesOf(type: CqlType, literal: string): BoundValue {
  const scope = {
    schema: emptySchema,
    keyspace: type.kind === 'udt' ? type.keyspace : '',
    table: '',
    variables: [],
  };
  return evaluateTerm(prepareTerm(parseTerm(literal), { name: 'value', type }, scope), {
    values: [],
    clock: FIXED_CLOCK,
  });
}

/** Collects a statement's bound values while its parts are made in any order. */
export class Markers {
  readonly #values: BoundValue[] = [];

  /** Text that stands for a marker until `finish`. */
  bind(value: BoundValue): string {
    return `«${this.#values.push(value) - 1}»`;
  }

  finish(text: string): { cql: string; values: BoundValue[] } {
    const values: BoundValue[] = [];
    const cql = text.replace(/«(\d+)»/g, (_, number: string) => {
      values.push(this.#values[Number(number)] ?? null);
      return '?';
    });
    return { cql, values };
  }
}
