import type { CqlType } from '@cql-explain/values';
import {
  isValueCompatible,
  listOf,
  type MapEntry,
  mapOf,
  packElements,
  packEntries,
  packVector,
  setOf,
  sortDistinct,
  sortEntries,
  typeToCql,
} from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { Input, Receiver } from './model.ts';
import {
  type Compilation,
  type Compiled,
  cannotInferType,
  type Fit,
  type Operand,
  unknownType,
  unsetAsNull,
  worstFit,
} from './operand.ts';

/** A literal takes its type from its receiver. A selector takes it from its elements where it can. */
export type Place = 'term' | 'selection';

export interface Entry {
  readonly key: Operand;
  readonly value: Operand;
}

export function joinText(operands: readonly Operand[]): string {
  return operands.map((operand) => operand.text()).join(', ');
}

/** `[a, b]`: a list or a vector. */
export function arrayOperand(elements: readonly Operand[], place: Place, compilation: Compilation): Operand {
  const text = (): string => `[${joinText(elements)}]`;
  const listType = (element: CqlType | undefined): CqlType | undefined =>
    place === 'selection' && element ? listOf(element, true) : undefined;
  return {
    ...(place === 'selection' && { form: { kind: 'array', length: elements.length } }),
    text,
    exactType: () => listType(firstExactType(elements)),
    likelyType: () => listType(commonType(elements)),
    fit: (type): Fit => {
      if (type.kind === 'vector' && place === 'term' && type.dimension !== elements.length) return 'none';
      if (type.kind === 'list' || type.kind === 'vector') return fitOfAll(elements, type.element);
      if (place === 'term') throw unexpectedReceiver(type);
      return 'none';
    },
    compile: (receiver): Compiled => {
      const ownType = receiver?.type.kind === 'vector' ? undefined : listType(firstExactType(elements));
      const type = ownType ?? receiver?.type ?? cannotInferType(text());
      if (type.kind !== 'list' && type.kind !== 'vector') throw unexpectedReceiver(type);
      const target = { name: receiver?.name ?? text(), type };
      if (type.kind === 'vector' && type.dimension !== elements.length) {
        throw invalid(
          place === 'term'
            ? `Invalid vector literal for ${target.name} of type ${typeToCql(type)}; expected ${type.dimension} elements, but given ${elements.length}`
            : `Unable to create a vector selector of type ${typeToCql(type)} from ${elements.length} elements`,
        );
      }
      const members = compileMembers(
        elements,
        { target, role: 'value', type: type.element },
        place,
        compilation,
      );
      if (type.kind === 'vector')
        return { type, evaluate: (input) => packVector(type.element, present(members, input, 'vectors')) };
      if (place === 'term') return { type, evaluate: (input) => packElements(present(members, input)) };
      return {
        type,
        evaluate: (input) => packElements(members.map((member) => unsetAsNull(member.evaluate(input)))),
      };
    },
  };
}

function unexpectedReceiver(type: CqlType): Error {
  return invalid(`Unexpected receiver type '${typeToCql(type)}'; only list and vector are expected`);
}

/** `{a, b}`, and `{}` for a set or a map. */
export function setOperand(elements: readonly Operand[], place: Place, compilation: Compilation): Operand {
  const text = (): string => `{${joinText(elements)}}`;
  const setType = (element: CqlType | undefined): CqlType | undefined => element && setOf(element, true);
  return {
    text,
    exactType: () => setType(firstExactType(elements)),
    likelyType: () => setType(commonType(elements)),
    fit: (type): Fit => {
      if (type.kind === 'set') return fitOfAll(elements, type.element);
      return type.kind === 'map' && elements.length === 0 ? 'assignable' : 'none';
    },
    compile: (receiver): Compiled => {
      const ownType = place === 'selection' ? setType(firstExactType(elements)) : undefined;
      const target = {
        name: receiver?.name ?? text(),
        type: ownType ?? receiver?.type ?? cannotInferType(text()),
      };
      const { type } = target;
      if (type.kind === 'map' && elements.length === 0) return { type, evaluate: () => packEntries([]) };
      if (type.kind !== 'set') throw wrongReceiver('set', target);
      if (type.element.kind === 'duration')
        throw invalid(`Durations are not allowed inside sets: ${typeToCql(type)}`);
      const members = compileMembers(
        elements,
        { target, role: 'value', type: type.element },
        place,
        compilation,
      );
      return { type, evaluate: (input) => packElements(sortDistinct(type.element, present(members, input))) };
    },
  };
}

export function mapOperand(entries: readonly Entry[], place: Place, compilation: Compilation): Operand {
  const [keys, values] = [entries.map((entry) => entry.key), entries.map((entry) => entry.value)];
  const text = (): string =>
    `{${entries.map(({ key, value }) => `${key.text()}: ${value.text()}`).join(', ')}}`;
  const mapType = (typeOf: typeof commonType): CqlType | undefined => {
    const [key, value] = [typeOf(keys), typeOf(values)];
    return key && value && mapOf(key, value, true);
  };
  return {
    text,
    exactType: place === 'term' ? (): CqlType | undefined => mapType(firstExactType) : unknownType,
    likelyType: place === 'term' ? (): CqlType | undefined => mapType(commonType) : unknownType,
    fit: (type) =>
      type.kind === 'map' ? worstFit([fitOfAll(keys, type.key), fitOfAll(values, type.value)]) : 'none',
    compile: (receiver): Compiled => {
      const target = receiver ?? cannotInferType(text());
      const { type } = target;
      if (type.kind !== 'map') throw wrongReceiver('map', target);
      const keyMembers = compileMembers(keys, { target, role: 'key', type: type.key }, place, compilation);
      const valueMembers = compileMembers(
        values,
        { target, role: 'value', type: type.value },
        place,
        compilation,
      );
      const evaluate = (input: Input): Buffer => {
        const mapped = present(valueMembers, input);
        const pairs = present(keyMembers, input).flatMap((key, i): MapEntry[] =>
          mapped[i] ? [[key, mapped[i]]] : [],
        );
        return packEntries(sortEntries(type.key, pairs));
      };
      return { type, evaluate };
    },
  };
}

function wrongReceiver(kind: string, { name, type }: Receiver): Error {
  return invalid(`Invalid ${kind} literal for ${name} of type ${typeToCql(type)}`);
}

interface Slot {
  readonly target: Receiver;
  readonly role: 'key' | 'value';
  readonly type: CqlType;
}

function compileMembers(
  operands: readonly Operand[],
  { target, role, type }: Slot,
  place: Place,
  { markers }: Compilation,
): Compiled[] {
  const problem = `Invalid ${target.type.kind} literal for ${target.name}`;
  const misfit = operands.find((operand) => operand.fit(type) === 'none');
  if (misfit && place === 'term')
    throw invalid(`${problem}: ${role} ${misfit.text()} is not of type ${typeToCql(type)}`);
  const markersBefore = markers.length;
  const receiver = { name: `${role}(${target.name})`, type };
  const members = operands.map((operand) => {
    const member = operand.compile(receiver);
    if (place !== 'term' || target.type.kind === 'vector' || markers.length === markersBefore) return member;
    throw invalid(`${problem}: bind variables are not supported inside collection literals`);
  });
  // Cassandra would send such a selector's bytes under the wrong type.
  if (misfit) throw invalid(`${problem}: ${role} ${misfit.text()} is not of type ${typeToCql(type)}`);
  return members;
}

function present(members: readonly Compiled[], input: Input, container = 'collections'): Buffer[] {
  return members.map((member) => {
    const value = member.evaluate(input);
    if (value === null || value === 'unset') throw invalid(`null is not supported inside ${container}`);
    return value;
  });
}

function fitOfAll(operands: readonly Operand[], type: CqlType): Fit {
  return operands.length === 0 ? 'assignable' : worstFit(operands.map((operand) => operand.fit(type)));
}

function firstExactType(operands: readonly Operand[]): CqlType | undefined {
  for (const operand of operands) {
    const type = operand.exactType();
    if (type) return type;
  }
  return undefined;
}

/** The one among the operands' likely types that can hold them all. */
function commonType(operands: readonly Operand[]): CqlType | undefined {
  const types = [...new Set(operands.map((operand) => operand.likelyType()))].filter(
    (type) => type !== undefined,
  );
  return types.find((candidate) => types.every((type) => isValueCompatible(candidate, type)));
}
