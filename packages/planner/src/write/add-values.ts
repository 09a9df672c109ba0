import { parseTerm } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { emptySchema } from '../schema/index.ts';
import { evaluateTerm, prepareTerm } from '../terms/index.ts';

/** CQL's own `+` for two numbers or strings of one type. */
export function addValues(type: CqlType, a: Buffer, b: Buffer): Buffer {
  const scope = { schema: emptySchema, keyspace: 'system', table: '', variables: [] };
  const term = prepareTerm(parseTerm(`(${type.kind}) ? + (${type.kind}) ?`), { name: 'sum', type }, scope);
  const sum = evaluateTerm(term, { values: [a, b], clock: { micros: () => 0n } });
  return sum === null || sum === 'unset' ? a : sum;
}
