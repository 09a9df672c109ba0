import type { Column } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { isCollection, listOf, NATIVE, quoteName } from '@cql-explain/values/internal';
import { literalsOf } from './literals.ts';
import { bytesOf, Markers } from './markers.ts';
import type { Random } from './random.ts';

const MISFITS = ["'oops'", '1.5', '7', '[1]', '{1: 2}', '{1}', '(1, 2, 3)', 'true', '{nope: 1}'];

/** The values of one statement: literals, markers, nulls and unset values, and now and then a wrong one. */
export class WriteTerms {
  readonly markers = new Markers();
  readonly #random: Random;
  readonly #binds: boolean;
  readonly #careless: boolean;

  constructor(random: Random, careless: boolean) {
    this.#random = random;
    this.#binds = random.chance(0.4);
    this.#careless = careless;
  }

  /** Whether to make a mistake here. */
  slips(probability = 0.12): boolean {
    return this.#careless && this.#random.chance(probability);
  }

  given(type: CqlType, literal: string): string {
    return this.#binds && this.#random.chance(0.7) ? this.markers.bind(bytesOf(type, literal)) : literal;
  }

  absent(): string {
    return this.#binds ? this.markers.bind(this.#random.pick([null, 'unset'] as const)) : 'null';
  }

  /** A value where null and unset are mistakes. */
  required(type: CqlType, literals = literalsOf(type).slice(0, 3)): string {
    if (this.slips(0.04)) return this.absent();
    if (this.slips(0.02)) return this.#random.pick(MISFITS);
    return this.given(type, this.#random.pick(literals));
  }

  value(type: CqlType): string {
    if (this.#random.chance(0.12)) return this.absent();
    if (isCollection(type) && this.#random.chance(0.1))
      return this.given(type, type.kind === 'list' ? '[]' : '{}');
    return this.required(type, literalsOf(type).slice(0, this.#random.chance(0.7) ? 3 : 8));
  }

  /** Few values, so that writes meet each other's rows. */
  key(column: Column): string {
    const literals = literalsOf(column.type);
    return this.required(
      column.type,
      this.slips(0.03) ? literals.slice(-1) : literals.slice(0, keyValues(column)),
    );
  }

  /** The right side of IN. */
  choices(type: CqlType, literals: readonly string[], one: () => string): string {
    if (!this.#binds || this.#random.chance(0.6)) {
      return `(${this.#random.times(this.#random.chance(0.1) ? 0 : 1, 3, one).join(', ')})`;
    }
    if (this.slips()) return this.absent();
    return this.markers.bind(bytesOf(listOf(type), `[${this.#random.some(literals, 0, 3).join(', ')}]`));
  }

  /** An element or a field of the column, and its type. A column that has none gets one all the same. */
  part({ name, type }: Column): { text: string; type: CqlType } {
    const column = quoteName(name);
    if (type.kind === 'udt') {
      const field = this.#random.pick(type.fields);
      return { text: `${column}.${this.slips() ? 'nope' : field.name}`, type: field.type };
    }
    if (type.kind === 'map') return { text: `${column}[${this.required(type.key)}]`, type: type.value };
    if (type.kind === 'set') return { text: `${column}[${this.required(type.element)}]`, type: type.element };
    const index = this.required(NATIVE.int, this.slips() ? ['-1'] : ['0', '0', '1', '2']);
    return { text: `${column}[${index}]`, type: type.kind === 'list' ? type.element : type };
  }
}

export function keyValues({ kind, position }: Column): number {
  return kind === 'clustering' && position === 0 ? 3 : 2;
}
