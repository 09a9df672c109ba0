import { packElements, unpackEntries, unpackNullableElements, unpackVector } from '../codec/composites.ts';
import { decodeFloat, encodeFloat } from '../codec/natives.ts';
import { ValueError } from '../errors.ts';
import { sameType } from '../type/compatibility.ts';
import { isCollection, listOf, NATIVE, setOf, subtypes } from '../type/shapes.ts';
import type { CqlType, Value } from '../types.ts';
import { extreme, total } from './aggregates.ts';
import { type GenericFunction, type NativeFunction, type Parameter, strict } from './definition.ts';
import { isNumberKind } from './numbers.ts';
import { type SimilarityMeasure, similarity } from './similarity.ts';

const isSetOrList = (type: CqlType): boolean => type.kind === 'set' || type.kind === 'list';
const subtype = (type: CqlType, index: number): CqlType => subtypes(type)[index] ?? type;

const MAP: Parameter = {
  label: 'map',
  constraint: { needs: 'a map argument', accepts: (type) => type.kind === 'map' },
};
const COLLECTION: Parameter = {
  label: 'collection',
  constraint: { needs: 'a collection argument', accepts: isCollection },
};
const SET_OR_LIST: Parameter = {
  label: 'numeric_set_or_list',
  constraint: { needs: 'a set or list argument', accepts: isSetOrList },
};
const NUMBERS: Parameter = {
  label: 'numeric_set_or_list',
  constraint: {
    needs: 'a numeric set/list argument',
    accepts: (type) => isSetOrList(type) && isNumberKind(subtype(type, 0).kind),
  },
};

function unary(
  name: string,
  parameter: Parameter,
  returnType: (type: CqlType) => CqlType,
  call: (bytes: Buffer, returned: CqlType) => Value,
): GenericFunction {
  return {
    name,
    parameters: [parameter],
    instantiate: ([type]): NativeFunction =>
      strict(name, [type], returnType(type), (bytes) => call(bytes, returnType(type))),
  };
}

export function collectionFunctions(): GenericFunction[] {
  const element = (type: CqlType): CqlType => subtype(type, 0);
  return [
    unary(
      'map_keys',
      MAP,
      (map) => setOf(subtype(map, 0), true),
      (bytes) => packElements(unpackEntries(bytes).map(([key]) => key)),
    ),
    unary(
      'map_values',
      MAP,
      (map) => listOf(subtype(map, 1), true),
      (bytes) => packElements(unpackEntries(bytes).map(([, value]) => value)),
    ),
    unary(
      'collection_count',
      COLLECTION,
      () => NATIVE.int,
      (bytes) => bytes.subarray(0, 4),
    ),
    ...(['min', 'max'] as const).map((name) =>
      unary(`collection_${name}`, SET_OR_LIST, element, (bytes, type) =>
        extreme(name, type, unpackNullableElements(bytes)),
      ),
    ),
    ...(['sum', 'avg'] as const).map((name) =>
      unary(`collection_${name}`, NUMBERS, element, (bytes, { kind }) =>
        isNumberKind(kind) ? total(name, kind, unpackNullableElements(bytes)) : null,
      ),
    ),
    ...(['cosine', 'euclidean', 'dot_product'] as const).map(similarityFunction),
  ];
}

function similarityFunction(measure: SimilarityMeasure): GenericFunction {
  const name = `similarity_${measure}`;
  const vectorLike = (argument: number): Parameter => ({
    label: 'vector<float, n>',
    constraint: {
      needs: 'a float vector argument',
      accepts: (type) => type.kind === 'vector' && type.element.kind === 'float',
    },
    fallback: 'receiver',
    like: { argument, always: false },
    vectorOf: NATIVE.float,
  });
  return {
    name,
    parameters: [vectorLike(1), vectorLike(0)],
    instantiate: (types): NativeFunction => {
      if (!types.every((type) => sameType(type, types[0])))
        throw new ValueError('All arguments must have the same vector dimensions');
      return strict(name, types, NATIVE.float, (a, b) => {
        if (measure === 'cosine' && (isAllZero(a) || isAllZero(b))) {
          throw new ValueError(`Function system.${name} doesn't support all-zero vectors.`);
        }
        return encodeFloat(similarity(measure, a, b));
      });
    },
  };
}

function isAllZero(vector: Buffer): boolean {
  return unpackVector(NATIVE.float, vector).every((component) => decodeFloat(component) === 0);
}
