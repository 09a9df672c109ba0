import type { Column } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { NATIVE, quoteName, quoteString, toJson, toLiteral, typeToCql } from '@cql-explain/values/internal';
import type { Random } from '../differential/random.ts';
import { randomValue } from './random-values.ts';

const NUMBERS = ['tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'varint', 'decimal'];
const INSTANTS = ['timestamp', 'timeuuid', 'date', 'time'];
const COLLECTIONS = ['list', 'set', 'map'];
const OPERATORS = ['+', '-', '*', '/', '%'];

/** Functions, and for each argument the kinds of type that suit it; none where any does. */
const FUNCTIONS: readonly (readonly [names: string, ...kinds: string[][]])[] = [
  ['abs round log log10', NUMBERS],
  ['to_date todate to_timestamp totimestamp to_unix_timestamp tounixtimestamp', INSTANTS],
  ['min_timeuuid maxtimeuuid', ['timestamp']],
  ['floor', INSTANTS, ['duration']],
  ['floor', INSTANTS, ['duration'], ['timestamp', 'date']],
  ['int_as_blob', ['int']],
  ['textasblob varchar_as_blob', ['text', 'ascii']],
  ['blob_as_int blobastext blob_as_ascii blob_as_varint blob_as_inet', ['blob']],
  ['token', ['int']],
  ['to_json tojson mask_default mask_null mask_hash', []],
  ['mask_inner mask_outer', ['text', 'ascii'], ['int'], ['int']],
  ['mask_replace', ['int'], ['int']],
  ['map_keys map_values', ['map']],
  ['collection_count collection_min collection_max collection_sum collection_avg', COLLECTIONS],
  ['similarity_cosine similarity_euclidean similarity_dot_product', ['vector'], ['vector']],
];

/** Expressions that mostly fit together, and sometimes do not. */
export class Expressions {
  readonly #random: Random;
  readonly #columns: readonly Column[];

  constructor(random: Random, columns: readonly Column[]) {
    this.#random = random;
    this.#columns = columns;
  }

  column(kinds: readonly string[] = []): Column {
    const suitable = this.#columns.filter((column) => kinds.includes(column.type.kind));
    return this.#random.pick(suitable.length > 0 && this.#random.chance(0.93) ? suitable : this.#columns);
  }

  literal(type: CqlType): string {
    return toLiteral(type, randomValue(this.#random, type));
  }

  selector(depth: number, kinds: readonly string[] = []): string {
    const random = this.#random;
    const name = (...wanted: string[]): string => quoteName(this.column(wanted).name);
    const inner = (wanted: readonly string[] = kinds): string => this.selector(depth - 1, wanted);
    if (depth <= 0 || (kinds.length > 0 && kinds !== NUMBERS)) {
      return random.chance(0.8) ? name(...kinds) : this.#constant(this.column(kinds).type);
    }
    return random.weighted<string>([
      [6, () => this.#call(inner, kinds === NUMBERS)],
      [4, () => `${inner(NUMBERS)} ${random.pick(OPERATORS)} ${inner(NUMBERS)}`],
      [1, () => `- ${name(...NUMBERS)}`],
      [1, () => `${name('timestamp', 'date')} ${random.pick(['+', '-'])} ${inner(['duration'])}`],
      [1, () => `${inner(['text', 'ascii'])} + ${inner(['text', 'ascii'])}`],
      [3, () => `cast(${inner(NUMBERS)} as ${random.pick([...NUMBERS, 'text'])})`],
      [
        1,
        () =>
          `cast(${name()} as ${random.pick(['text', 'text', 'date', 'timestamp', ...Object.keys(NATIVE)])})`,
      ],
      [2, () => this.#part()],
      [
        1,
        () =>
          `${random.pick(['writetime', 'maxwritetime', 'ttl'])}(${random.chance(0.5) ? name() : this.#part()})`,
      ],
      [
        1,
        () =>
          random.pick([
            `(${inner()}, ${inner()})`,
            `(${inner()})`,
            '[c_int, k]',
            '{k, c}',
            '(map<int, int>){k: c}',
            `(place){name: ${name('text')}}`,
          ]),
      ],
    ]);
  }

  aggregate(): string {
    const [name, kinds] = this.#random.pick([
      ['sum', NUMBERS],
      ['avg', NUMBERS],
      ['min', []],
      ['max', []],
      ['count', []],
    ] as const);
    return `${name}(${this.selector(kinds === NUMBERS && this.#random.chance(0.3) ? 1 : 0, kinds)})`;
  }

  term(depth: number, type: CqlType): string {
    const random = this.#random;
    // Which overload Cassandra picks for a call inside a call changes from one start to the next.
    const inner = (kinds: readonly string[]): string => this.#constant(this.column(kinds).type);
    const isNumber = NUMBERS.includes(type.kind);
    if (depth <= 0) return this.#constant(type);
    return random.weighted<string>([
      [4, () => this.#constant(type)],
      [1, () => this.#constant(this.column().type)],
      [2, () => this.#call(inner, isNumber)],
      [
        isNumber ? 5 : 0,
        () => `${this.#constant(type)} ${random.pick(OPERATORS)} ${inner([type.kind, random.pick(NUMBERS)])}`,
      ],
      [isNumber ? 1 : 0, () => `cast(${inner(NUMBERS)} as ${type.kind})`],
      [2, () => `from_json(${quoteString(this.#json(random.chance(0.7) ? type : this.column().type))})`],
      [type.kind in NATIVE ? 0 : 4, () => this.#composite(depth, type)],
    ]);
  }

  #json(type: CqlType): string {
    return toJson(type, randomValue(this.#random, type));
  }

  #composite(depth: number, type: CqlType): string {
    const member = (of: CqlType): string => this.term(depth - 1, of);
    const some = (make: () => string): string => this.#random.times(1, 3, make).join(', ');
    switch (type.kind) {
      case 'list':
      case 'vector':
        return `[${some(() => member(type.element))}]`;
      case 'set':
        return `{${some(() => member(type.element))}}`;
      case 'map':
        return `{${this.literal(type.key)}: ${member(type.value)}}`;
      case 'tuple':
        return `(${type.elements.slice(0, this.#random.int(2, 3)).map(member).join(', ')})`;
      default:
        return `{${this.#random.pick(['name', 'name', 'zip'])}: ${member(NATIVE.text)}, "Zip": ${member(NATIVE.int)}}`;
    }
  }

  #constant(type: CqlType): string {
    const hint = `(${typeToCql(type)})`;
    return this.#random.weighted<string>([
      // Bare hex of any length passes for a tinyint.
      [type.kind === 'blob' ? 0 : 8, () => this.literal(type)],
      [3, () => hint + this.literal(type)],
      [2, () => `${hint}?`],
      [1, () => this.#random.pick(['?', '?', 'null'])],
    ]);
  }

  #call(argument: (kinds: readonly string[]) => string, numeric: boolean): string {
    const [names, ...parameters] = this.#random.pick(numeric ? FUNCTIONS.slice(0, 1) : FUNCTIONS);
    return `${this.#random.pick(names.split(' '))}(${parameters.map(argument).join(', ')})`;
  }

  #part(): string {
    const { name, type } = this.column(['set', 'map', 'udt']);
    const key = (): string =>
      this.#constant(type.kind === 'map' ? type.key : type.kind === 'set' ? type.element : NATIVE.int);
    if (type.kind === 'udt')
      return `${name}.${this.#random.pick(['name', '"Zip"', 'tags', "tags['a'..]", 'zip'])}`;
    return `${quoteName(name)}[${this.#random.pick([key(), `${key()} ..`, `.. ${key()}`, `${key()} .. ${key()}`])}]`;
  }
}
