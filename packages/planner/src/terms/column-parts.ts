import type { CellMetadataSelector } from '@cql-explain/grammar';
import type { CqlType, Value } from '@cql-explain/values';
import {
  compareValues,
  encodeBigint,
  encodeInt,
  isCollection,
  isMultiCell,
  listOf,
  type MapEntry,
  NATIVE,
  packElements,
  packEntries,
  typeToCql,
  unpackElements,
  unpackEntries,
  unpackFields,
} from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { type Column, isPrimaryKey } from '../schema/index.ts';
import { masker } from './masks.ts';
import type { CellTimes, Input, Receiver } from './model.ts';
import { type Compilation, type Compiled, type Operand, typedOperand, unsetAsNull } from './operand.ts';

type KeyedType = Extract<CqlType, { kind: 'set' | 'map' }>;
type Cells = readonly (CellTimes | null)[];

export function columnOperand(column: Column, compilation: Compilation): Operand {
  const { type } = column;
  const mask = column.mask && masker(column.mask, type, compilation.scope);
  const evaluate = ({ rows, unmask, bindings }: Input): Value => {
    const value = rows[0]?.value(column) ?? null;
    return mask && !unmask && rows.length > 0 ? mask(value, bindings) : value;
  };
  const cells = ({ rows }: Input): Cells => {
    const live = rows[0]?.cells(column) ?? [];
    if (type.kind !== 'udt' || type.frozen || live.length === 0) return live;
    return type.fields.map((_, i) => live.find((cell) => cell.path?.readUInt16BE() === i) ?? null);
  };
  const operand = typedOperand(
    () => column.name,
    type,
    () => {
      compilation.columns.push(column);
      return { type, evaluate, cells, isMonotonic: true };
    },
  );
  return column.descending ? { ...operand, form: { kind: 'descending-column' } } : operand;
}

/** `target.field`. Parentheses around the target leave its type open, so `hint` gives it. */
export function fieldOperand(target: Operand, name: string, hint: CqlType | undefined): Operand {
  const known = target.exactType();
  const knownField = known?.kind === 'udt' ? known.fields.find((field) => field.name === name) : undefined;
  return typedOperand(
    () => `${target.text()}.${name}`,
    knownField?.type,
    () => {
      const whole = target.compile(hint && { name, type: hint });
      const subject = `${target.text()} of type ${typeToCql(whole.type)}`;
      if (whole.type.kind !== 'udt') throw invalid(`Invalid field selection: ${subject} is not a user type`);
      const position = whole.type.fields.findIndex((field) => field.name === name);
      const field = whole.type.fields[position];
      if (!field) throw invalid(`${subject} has no field ${name}`);
      const evaluate = (input: Input): Value => {
        const bytes = unsetAsNull(whole.evaluate(input));
        return bytes && (unpackFields(bytes)[position] ?? null);
      };
      return {
        type: field.type,
        evaluate,
        cells: (input) => (evaluate(input) ? cellsAt(whole, [position], input) : []),
      };
    },
  );
}

/** `target[key]`. */
export function elementOperand(target: Operand, key: Operand): Operand {
  const known = target.exactType();
  const knownElement = known?.kind === 'set' || known?.kind === 'map' ? elementType(known) : undefined;
  return typedOperand(
    () => `${target.text()}[${key.text()}]`,
    knownElement,
    () => {
      const { whole, type, keyReceiver } = compileKeyed(target, 'element');
      const compiledKey = key.compile(keyReceiver);
      const select = (input: Input): Found[] => {
        const bytes = compiledKey.evaluate(input);
        if (bytes === null || bytes === 'unset')
          throw invalid(`Invalid ${bytes} value for element selection on ${target.text()}`);
        return between(type, unsetAsNull(whole.evaluate(input)), bytes, bytes);
      };
      return {
        type: elementType(type),
        evaluate: (input) => select(input)[0]?.entry[1] ?? null,
        cells: (input) =>
          cellsAt(
            whole,
            select(input).map((found) => found.position),
            input,
          ),
      };
    },
  );
}

/** `target[from..to]`, both ends included. */
export function sliceOperand(target: Operand, from: Operand | undefined, to: Operand | undefined): Operand {
  const known = target.exactType();
  const text = (): string => `${target.text()}[${from?.text() ?? ''}..${to?.text() ?? ''}]`;
  return typedOperand(text, known && isCollection(known) ? known : undefined, () => {
    const { whole, type, keyReceiver } = compileKeyed(target, 'slice');
    const ends = [from?.compile(keyReceiver), to?.compile(keyReceiver)];
    const select = (bytes: Value, input: Input): Found[] => {
      const [low, high] = ends.map((end) => {
        const bound = end ? end.evaluate(input) : 'unset';
        if (bound === null) throw invalid(`Invalid null value for slice selection on ${target.text()}`);
        return bound === 'unset' ? undefined : bound;
      });
      return between(type, bytes, low, high);
    };
    const evaluate = (input: Input): Value => {
      const bytes = unsetAsNull(whole.evaluate(input));
      const entries = select(bytes, input).map((found) => found.entry);
      if (bytes === null || (entries.length === 0 && !type.frozen)) return null;
      return type.kind === 'map' ? packEntries(entries) : packElements(entries.map(([key]) => key));
    };
    const cells = (input: Input): Cells =>
      cellsAt(
        whole,
        select(unsetAsNull(whole.evaluate(input)), input).map((found) => found.position),
        input,
      );
    return { type, evaluate, cells };
  });
}

function elementType(type: KeyedType): CqlType {
  return type.kind === 'map' ? type.value : type.element;
}

function compileKeyed(
  target: Operand,
  selection: 'element' | 'slice',
): { whole: Compiled; type: KeyedType; keyReceiver: Receiver } {
  const whole = target.compile(undefined);
  const { type } = whole;
  const name = target.text();
  if (type.kind === 'map') return { whole, type, keyReceiver: { name: `key(${name})`, type: type.key } };
  if (type.kind === 'set')
    return { whole, type, keyReceiver: { name: `value(${name})`, type: type.element } };
  const [title, verb] = selection === 'element' ? ['Element', ' is'] : ['Slice', ''];
  if (type.kind === 'list')
    throw invalid(`${title} selection is only allowed on sets and maps, but ${name} is a list`);
  throw invalid(
    `Invalid ${selection} selection: ${name}${verb} of type ${typeToCql(type)} is not a collection`,
  );
}

interface Found {
  readonly position: number;
  /** A set's element is both key and value. */
  readonly entry: MapEntry;
}

function between(type: KeyedType, bytes: Value, low: Buffer | undefined, high: Buffer | undefined): Found[] {
  if (bytes === null) return [];
  const keyType = type.kind === 'map' ? type.key : type.element;
  const entries =
    type.kind === 'map' ? unpackEntries(bytes) : unpackElements(bytes).map((key): MapEntry => [key, key]);
  return entries
    .map((entry, position) => ({ entry, position }))
    .filter(
      ({ entry: [key] }) =>
        (!low || compareValues(keyType, key, low) >= 0) && (!high || compareValues(keyType, key, high) <= 0),
    );
}

/** All the parts of a frozen value share its one cell. */
function cellsAt(whole: Compiled, positions: readonly number[], input: Input): Cells {
  const cells = positions.length > 0 ? (whole.cells?.(input) ?? []) : [];
  return isMultiCell(whole.type) ? positions.map((position) => cells[position] ?? null) : cells;
}

/** `writetime(target)`, `maxwritetime(target)` or `ttl(target)`, where `target` is `column` or a part of it. */
export function cellMetadataOperand(
  property: CellMetadataSelector['property'],
  target: Operand,
  column: Column,
): Operand {
  const single = property === 'ttl' ? NATIVE.int : NATIVE.bigint;
  const isList = (type: CqlType): boolean => isMultiCell(type) && property !== 'maxwritetime';
  const typeFor = (type: CqlType): CqlType => (isList(type) ? listOf(single, true) : single);
  const read = (cell: CellTimes | null | undefined): Value => {
    if (!cell) return null;
    return property !== 'ttl' ? encodeBigint(cell.timestamp) : cell.ttl === null ? null : encodeInt(cell.ttl);
  };
  return typedOperand(
    () => `${property}(${target.text()})`,
    typeFor(column.type),
    () => {
      if (isPrimaryKey(column))
        throw invalid(`Cannot use selection function ${property} on PRIMARY KEY part ${column.name}`);
      const part = target.compile(undefined);
      const evaluate = (input: Input): Value => {
        const cells = part.cells?.(input) ?? [];
        if (isList(part.type)) return cells.length > 0 ? packElements(cells.map(read)) : null;
        return read(
          cells.reduce(
            (latest, cell) => (cell && (!latest || cell.timestamp > latest.timestamp) ? cell : latest),
            null,
          ),
        );
      };
      return { type: typeFor(part.type), evaluate };
    },
  );
}
