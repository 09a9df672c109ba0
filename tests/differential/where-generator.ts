import { type Column, indexOperators, type Table } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { isCollection, isMultiCell, listOf, NATIVE, quoteName } from '@cql-explain/values/internal';
import { literalFor, type RowLiterals } from './data-generator.ts';
import { literalsOf } from './literals.ts';
import { bytesOf, type Markers } from './markers.ts';
import type { Random } from './random.ts';

const LOWER = ['>', '>='];
const UPPER = ['<', '<='];
const PATTERNS = [
  "'app%'",
  "'a%'",
  "'%e'",
  "'%bc'",
  "'%ppl%'",
  "'%b%'",
  "'apple'",
  "'abc'",
  "'pie'",
  "'APP%'",
  "'pie ban%'",
  "'%'",
];
const TOKENS = [
  '0',
  '-4000000000000000000',
  '4000000000000000000',
  '-9223372036854775808',
  '9223372036854775807',
];

export function nameOf(column: Column): string {
  return quoteName(column.name);
}

/** Writes the relations of one WHERE clause. Most aim at one row that was written; some are wrong on purpose. */
export class WhereGenerator {
  readonly #random: Random;
  readonly #table: Table;
  readonly #row: RowLiterals;
  readonly #markers: Markers | undefined;

  /** With `markers`, most values are bound. */
  constructor(random: Random, table: Table, row: RowLiterals, markers: Markers | undefined) {
    this.#random = random;
    this.#table = table;
    this.#row = row;
    this.#markers = markers;
  }

  term(type: CqlType, literal: string): string {
    const random = this.#random;
    if (this.#markers && random.chance(0.75)) {
      return this.#markers.bind(
        random.chance(0.012) ? random.pick([null, 'unset'] as const) : bytesOf(type, literal),
      );
    }
    return random.chance(0.006) ? random.pick(['null', "'x'", '1.5', '[true]']) : literal;
  }

  wholeKey(inChance: number): string[] {
    return this.#table.partitionKey.map((column) => this.#exact(column, inChance));
  }

  partOfKey(): string[] {
    const { partitionKey } = this.#table;
    return this.#random.some(partitionKey, 1, partitionKey.length).flatMap((column) => this.anyOn(column));
  }

  tokenRange(): string[] {
    const random = this.#random;
    const { partitionKey } = this.#table;
    const columns = random.chance(0.05) ? random.some(partitionKey, 1, 3) : partitionKey;
    const value = (): string =>
      random.chance(0.5)
        ? this.term(NATIVE.bigint, random.pick(TOKENS))
        : `token(${partitionKey.map((column) => this.#value(column, 0.6)).join(', ')})`;
    const operators = random.chance(0.15) ? ['='] : this.#ends();
    return operators.map((operator) => `token(${columns.map(nameOf).join(', ')}) ${operator} ${value()}`);
  }

  /** A use of the clustering columns that marks out slices. */
  slice(): string[] {
    const random = this.#random;
    const { clustering } = this.#table;
    const fixed = random.int(0, clustering.length);
    const prefix =
      fixed > 0 && random.chance(0.2)
        ? [this.#exactTuple(clustering.slice(0, fixed))]
        : clustering.slice(0, fixed).map((column) => this.#exact(column, 0.3));
    const rest = clustering.slice(fixed);
    if (!rest[0] || (fixed > 0 && random.chance(0.3))) return prefix;
    return [...prefix, ...(random.chance(0.5) ? this.#range(rest[0]) : this.#tupleRange(rest))];
  }

  anyOnClustering(): string[] {
    const random = this.#random;
    const { clustering } = this.#table;
    return random.some(clustering, 1, 2).flatMap((column) => {
      const rest = clustering.slice(column.position);
      return random.weighted([
        [6, () => this.anyOn(column)],
        [1, () => this.#tupleRange(rest)],
        [1, () => [this.#exactTuple(random.chance(0.85) ? rest : random.shuffled(rest))]],
      ]);
    });
  }

  /** What one of the table's indexes serves. */
  indexed(): string[] {
    const index = this.#random.pick(this.#table.indexes);
    const column = this.#table.columns.get(index.column ?? '');
    if (!column) return [];
    const operator = this.#random.pick(indexOperators(index, column) ?? []);
    if (operator === 'ann') return [];
    if (operator === 'range') return this.#range(column);
    if (operator === '=') return [this.#exact(column, 0)];
    return [operator.startsWith('like') ? this.#like(column) : this.#contains(column, operator)];
  }

  anyOn(column: Column): string[] {
    const random = this.#random;
    const { type } = column;
    const scalar = isMultiCell(type) ? 1 : 8;
    const operators = type.kind === 'map' ? ['contains', 'contains key', 'entry'] : ['contains'];
    return random.weighted([
      [scalar * 2, () => [this.#exact(column, 0.3)]],
      [scalar, () => this.#range(column)],
      [
        isCollection(type) ? 24 : 0,
        () => random.times(1, 2, () => this.#contains(column, random.pick(operators))),
      ],
      [type.kind === 'text' ? 2 : 0, () => [this.#like(column)]],
      [
        1,
        () => [
          `${nameOf(column)} ${random.pick(['IS NOT NULL', `!= ${this.#value(column)}`, 'CONTAINS KEY 1', "CONTAINS 'a'", '[1] > 1'])}`,
        ],
      ],
    ]);
  }

  #literal(column: Column, aim: number): string {
    const aimed = this.#random.chance(aim) ? this.#row.get(column.name) : undefined;
    return aimed ?? literalFor(this.#random, this.#table, column);
  }

  #value(column: Column, aim = 0.92): string {
    return this.term(column.type, this.#literal(column, aim));
  }

  #in(type: CqlType, literal: (aim: number) => string, term: (aim: number) => string): string {
    const random = this.#random;
    const aims = random.chance(0.04) ? [] : random.shuffled([1, ...random.times(0, 3, () => 0)]);
    return this.#markers && !isMultiCell(type) && random.chance(0.4)
      ? `IN ${this.#markers.bind(random.chance(0.02) ? null : bytesOf(listOf(type), `[${aims.map(literal).join(', ')}]`))}`
      : `IN (${aims.map(term).join(', ')})`;
  }

  #exact(column: Column, inChance: number): string {
    if (!this.#random.chance(inChance)) return `${nameOf(column)} = ${this.#value(column)}`;
    const type = column.type.kind === 'counter' ? NATIVE.bigint : column.type;
    return `${nameOf(column)} ${this.#in(
      type,
      (aim) => this.#literal(column, aim),
      (aim) => this.#value(column, aim),
    )}`;
  }

  #ends(): string[] {
    const random = this.#random;
    const ends = random.pick([[LOWER], [UPPER], [LOWER], [UPPER], [LOWER, UPPER], [UPPER, LOWER]]);
    return (random.chance(0.02) ? [...ends, LOWER, ['=']] : ends).map((operators) => random.pick(operators));
  }

  #range(column: Column): string[] {
    return this.#ends().map((operator) => `${nameOf(column)} ${operator} ${this.#value(column, 0.4)}`);
  }

  #tupleLiteral(columns: readonly Column[], aim: number): string {
    return `(${columns.map((column) => this.#literal(column, aim)).join(', ')})`;
  }

  #exactTuple(columns: readonly Column[]): string {
    const names = `(${columns.map(nameOf).join(', ')})`;
    if (this.#random.chance(0.4)) return `${names} = ${this.#tuple(columns, 0.95)}`;
    // A list of tuples is either all markers or all written.
    const literal = (aim: number): string => this.#tupleLiteral(columns, aim);
    return `${names} ${this.#in(tupleType(columns), literal, literal)}`;
  }

  #tuple(columns: readonly Column[], aim: number): string {
    return this.#markers && this.#random.chance(0.4)
      ? this.#markers.bind(bytesOf(tupleType(columns), this.#tupleLiteral(columns, aim)))
      : `(${columns.map((column) => this.#value(column, aim)).join(', ')})`;
  }

  #tupleRange(columns: readonly Column[]): string[] {
    return this.#ends().map((operator) => {
      const used = columns.slice(0, this.#random.pick([1, 2, 2, 3, 3]));
      return used.length === 1 && used[0] && this.#random.chance(0.5)
        ? `${nameOf(used[0])} ${operator} ${this.#value(used[0], 0.6)}`
        : `(${used.map(nameOf).join(', ')}) ${operator} ${this.#tuple(used, 0.6)}`;
    });
  }

  #like(column: Column): string {
    return `${nameOf(column)} LIKE ${this.term(NATIVE.text, this.#random.pick(PATTERNS))}`;
  }

  #contains(column: Column, operator: string): string {
    const { type } = column;
    const element = (of: CqlType): string => this.term(of, this.#random.pick(literalsOf(of).slice(0, 3)));
    if (type.kind === 'list' || type.kind === 'set')
      return `${nameOf(column)} CONTAINS ${element(type.element)}`;
    if (type.kind !== 'map') throw new Error(`${column.name} is no collection`);
    if (operator === 'entry') return `${nameOf(column)}[${element(type.key)}] = ${element(type.value)}`;
    return `${nameOf(column)} ${operator.toUpperCase()} ${element(operator === 'contains' ? type.value : type.key)}`;
  }
}

function tupleType(columns: readonly Column[]): CqlType {
  return { kind: 'tuple', elements: columns.map((column) => column.type) };
}
