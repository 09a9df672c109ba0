import type { CqlType } from '@cql-explain/values';
import { freeze, packFields, subtypes, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { joinText, type Place } from './collections.ts';
import type { Input, Receiver } from './model.ts';
import {
  attempt,
  type Compiled,
  cannotInferType,
  type Fit,
  type Operand,
  unknownType,
  unsetAsNull,
} from './operand.ts';

/** `(a, b)`. `(a)` is plain parentheses, unless its receiver is a tuple. */
export function tupleOperand(elements: readonly Operand[], place: Place): Operand {
  const text = (): string => `(${joinText(elements)})`;
  const only = elements.length === 1 ? elements[0] : undefined;
  const isParentheses = (type: CqlType): boolean =>
    place === 'term' ? !isTupleLike(type) : type.kind !== 'tuple';
  const tupleType = (typeOf: (operand: Operand) => CqlType | undefined): CqlType | undefined => {
    const types = elements.map(typeOf).filter((type) => type !== undefined);
    if (types.length < elements.length || (only && place === 'selection')) return undefined;
    return freeze({ kind: 'tuple', elements: types });
  };
  const exactType = (): CqlType | undefined => tupleType((element) => element.exactType());
  return {
    text,
    exactType,
    likelyType:
      place === 'term' ? exactType : (): CqlType | undefined => tupleType((element) => element.likelyType()),
    fit: (type): Fit => {
      if (only && isParentheses(type)) return only.fit(type);
      return attempt(() => componentReceivers(elements, { name: '', type })) ? 'assignable' : 'none';
    },
    compile: (receiver): Compiled => {
      const type =
        (place === 'selection' ? exactType() : undefined) ?? receiver?.type ?? cannotInferType(text());
      if (only && isParentheses(type)) return only.compile(receiver);
      const receivers = componentReceivers(elements, { name: receiver?.name ?? text(), type });
      const components = elements.map((element, i) => element.compile(receivers[i]));
      const evaluate = (input: Input): Buffer => {
        const values = components.map((component) => component.evaluate(input));
        if (values.includes('unset'))
          throw invalid(`Invalid unset value for tuple field number ${values.indexOf('unset')}`);
        return packFields(values.map(unsetAsNull));
      };
      return { type, evaluate };
    },
  };
}

/** Cassandra lets a tuple literal stand for a UDT. */
function isTupleLike({ kind }: CqlType): boolean {
  return kind === 'tuple' || kind === 'udt';
}

function componentReceivers(elements: readonly Operand[], { name, type }: Receiver): Receiver[] {
  if (!isTupleLike(type)) throw invalid(`Invalid tuple type literal for ${name} of type ${typeToCql(type)}`);
  const types = subtypes(type);
  return elements.map((element, i) => {
    const component = types[i];
    if (!component) {
      throw invalid(
        `Invalid tuple literal for ${name}: too many elements. Type ${typeToCql(type)} expects ${types.length} but got ${elements.length}`,
      );
    }
    if (element.fit(component) === 'none') {
      throw invalid(
        `Invalid tuple literal for ${name}: component ${i} is not of type ${typeToCql(component)}`,
      );
    }
    return { name: `${name}[${i}]`, type: component };
  });
}

/** `{field: a}`. */
export function udtOperand(fields: ReadonlyMap<string, Operand>): Operand {
  const text = (): string => `{${[...fields].map(([name, value]) => `${name}: ${value.text()}`).join(', ')}}`;
  const misfitIn = (type: Extract<CqlType, { kind: 'udt' }>): Receiver | undefined =>
    type.fields.find((field) => fields.get(field.name)?.fit(field.type) === 'none');
  return {
    text,
    exactType: unknownType,
    likelyType: unknownType,
    fit: (type) => (type.kind === 'udt' && attempt(() => !misfitIn(type)) ? 'assignable' : 'none'),
    compile: (receiver): Compiled => {
      const { name, type } = receiver ?? cannotInferType(text());
      if (type.kind !== 'udt')
        throw invalid(`Invalid user type literal for ${name} of type ${typeToCql(type)}`);
      const misfit = misfitIn(type);
      if (misfit)
        throw invalid(
          `Invalid user type literal for ${name}: field ${misfit.name} is not of type ${typeToCql(misfit.type)}`,
        );
      const members = type.fields.map((field) =>
        fields.get(field.name)?.compile({ name: `${name}.${field.name}`, type: field.type }),
      );
      const unknown = [...fields.keys()].find((given) => !type.fields.some((field) => field.name === given));
      if (unknown !== undefined)
        throw invalid(`Unknown field '${unknown}' in value of user defined type ${type.name}`);
      const evaluate = (input: Input): Buffer => {
        const values = members.map((member) => member?.evaluate(input) ?? null);
        const unset = type.frozen ? type.fields[values.indexOf('unset')] : undefined;
        if (unset)
          throw invalid(`Invalid unset value for field '${unset.name}' of user defined type ${type.name}`);
        return packFields(values.map(unsetAsNull));
      };
      return { type, evaluate };
    },
  };
}
