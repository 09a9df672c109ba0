import type { CqlType } from '@cql-explain/values';
import { NATIVE } from '@cql-explain/values/internal';
import type { Column, UserType } from '../schema/index.ts';
import type { PreparedTerm, Receiver } from '../terms/index.ts';

/** What goes between the brackets of `column[…]`. */
export function keyReceiver({ name, type }: Column): Receiver {
  if (type.kind === 'map') return { name: `key(${name})`, type: type.key };
  if (type.kind === 'set') return { name: `value(${name})`, type: type.element };
  return { name: `idx(${name})`, type: NATIVE.int };
}

/** One value of a collection. */
export function valueReceiver({ name, type }: Receiver): Receiver {
  const held: CqlType = type.kind === 'map' ? type.value : 'element' in type ? type.element : type;
  return { name: `value(${name})`, type: held };
}

export interface Field {
  readonly receiver: Receiver;
  /** The field's cell path, so that a field is handled like an element with a constant key. */
  readonly key: PreparedTerm;
}

export function findField(column: Column, type: UserType, name: string): Field | undefined {
  const position = type.fields.findIndex((field) => field.name === name);
  const field = type.fields[position];
  if (!field) return undefined;
  return {
    receiver: { name: `${column.name}.${name}`, type: field.type },
    key: { kind: 'constant', type: NATIVE.smallint, value: fieldPath(position) },
  };
}

export function fieldPath(position: number): Buffer {
  return Buffer.of(position >> 8, position & 0xff);
}
