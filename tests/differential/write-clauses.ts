import type { Column, Table } from '@cql-explain/planner/internal';
import { isCollection, isMultiCell, quoteName, setOf } from '@cql-explain/values/internal';
import { literalsOf } from './literals.ts';
import type { Random } from './random.ts';
import { keyValues, type WriteTerms } from './write-terms.ts';

const RANGES = ['<', '<=', '>', '>='];
const ADDABLE = new Set(['int', 'bigint', 'smallint', 'varint', 'decimal', 'double', 'text', 'ascii']);

export interface Clauses {
  readonly random: Random;
  readonly terms: WriteTerms;
  readonly table: Table;
}

export function keyRelation({ random, terms }: Clauses, column: Column, mayBeIn: boolean): string {
  const name = quoteName(column.name);
  if (terms.slips(0.03)) return `${name} ${random.pick([...RANGES, '!=', 'CONTAINS'])} ${terms.key(column)}`;
  if (!random.chance(mayBeIn || terms.slips() ? 0.12 : 0)) return `${name} = ${terms.key(column)}`;
  const literals = literalsOf(column.type).slice(0, keyValues(column));
  return `${name} IN ${terms.choices(column.type, literals, () => terms.key(column))}`;
}

/** Relations that name rows by their first `depth` clustering columns. */
export function clusteringRelations(clauses: Clauses, depth: number, mayBeIn: boolean): string[] {
  const { random, terms, table } = clauses;
  const columns = table.clustering.slice(0, depth);
  if (columns.length > 0 && random.chance(0.08)) {
    const one = (): string => tupleOf(clauses, columns);
    const right = mayBeIn && random.chance(0.5) ? `IN (${random.times(1, 3, one).join(', ')})` : `= ${one()}`;
    return [`${namesOf(columns)} ${right}`];
  }
  return columns.filter(() => !terms.slips(0.06)).map((column) => keyRelation(clauses, column, mayBeIn));
}

export function rangeRelations(clauses: Clauses, depth: number): string[] {
  const { random, terms, table } = clauses;
  const rest = table.clustering.slice(depth);
  const [next] = rest;
  if (!next) return [];
  const tuples = random.chance(0.3);
  return random.some([RANGES.slice(0, 2), RANGES.slice(2)], 1, 2).map((operators) => {
    const columns = rest.slice(0, random.int(1, rest.length));
    return tuples
      ? `${namesOf(columns)} ${random.pick(operators)} ${tupleOf(clauses, columns)}`
      : `${next.name} ${random.pick(operators)} ${terms.key(next)}`;
  });
}

function namesOf(columns: readonly Column[]): string {
  return `(${columns.map(({ name }) => name).join(', ')})`;
}

function tupleOf({ terms }: Clauses, columns: readonly Column[]): string {
  return `(${columns.map((column) => terms.key(column)).join(', ')})`;
}

export function strayRelations({ random, terms, table }: Clauses): string[] {
  if (!terms.slips(0.1)) return [];
  const column = random.pick([...table.columns.values()]);
  return [
    random.pick([
      `${quoteName(column.name)} = ${terms.required(column.type)}`,
      `${quoteName(column.name)} IS NOT NULL`,
      `token${namesOf(table.partitionKey)} = 1`,
      'nope = 1',
    ]),
  ];
}

export function assignment(
  { random, terms }: Clauses,
  column: Column,
  conditional: boolean,
  mayReplace: boolean,
): string {
  const name = quoteName(column.name);
  const { type } = column;
  const set = (): string => `${name} = ${terms.value(type)}`;
  const change = (sign: string, value: string): string =>
    random.chance(0.2) ? `${name} ${sign}= ${value}` : `${name} = ${name} ${sign} ${value}`;
  const add = (): string => change('+', terms.value(type));
  const subtract = (): string => change('-', terms.value(type.kind === 'map' ? setOf(type.key) : type));
  const prepend = (): string => `${name} = ${terms.value(type)} + ${name}`;
  const setPart = (): string => {
    const part = terms.part(column);
    return `${part.text} = ${terms.value(part.type)}`;
  };
  if (terms.slips()) return random.pick([set, add, subtract, prepend, setPart])();
  if (type.kind === 'counter') return random.pick([add, subtract])();
  if (!isMultiCell(type)) {
    return conditional && ADDABLE.has(type.kind) && random.chance(0.3)
      ? change('+', terms.required(type))
      : set();
  }
  const whole = mayReplace ? [set] : [];
  if (type.kind === 'list') return random.pick([...whole, add, add, subtract, prepend, prepend, setPart])();
  if (type.kind === 'udt') return random.pick([...whole, setPart])();
  return random.pick([...whole, add, add, subtract, type.kind === 'map' ? setPart : add])();
}

export function condition({ random, terms }: Clauses, column: Column): string {
  const hasParts = ['list', 'map', 'udt'].includes(column.type.kind);
  const { text, type } =
    (hasParts && random.chance(0.4)) || terms.slips(0.05)
      ? terms.part(column)
      : { text: quoteName(column.name), type: column.type };
  if ((isCollection(type) && random.chance(0.25)) || terms.slips(0.05)) {
    if (type.kind === 'map' && random.chance(0.5)) return `${text} CONTAINS KEY ${terms.required(type.key)}`;
    const held = type.kind === 'map' ? type.value : 'element' in type ? type.element : type;
    return `${text} CONTAINS ${terms.slips() ? 'KEY ' : ''}${terms.required(held)}`;
  }
  return random.weighted([
    [2, () => `${text} IN ${terms.choices(type, literalsOf(type).slice(0, 4), () => terms.value(type))}`],
    [5, () => `${text} ${random.pick(['=', '!=', '!='])} ${terms.value(type)}`],
    [1, () => `${text} = null`],
    [3, () => `${text} ${random.pick(RANGES)} ${terms.slips() ? terms.value(type) : terms.required(type)}`],
  ]);
}
