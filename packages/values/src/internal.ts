// For the other cql-explain packages only. It changes without notice.
export {
  type MapEntry,
  packElements,
  packEntries,
  packFields,
  packVector,
  unpackElements,
  unpackEntries,
  unpackFields,
  unpackNullableElements,
  unpackVector,
} from './codec/composites.ts';
export { decodeInet, encodeInet } from './codec/inet.ts';
export {
  decodeBigint,
  decodeBoolean,
  decodeDouble,
  decodeFloat,
  decodeInt,
  decodeText,
  decodeUuid,
  EMPTY,
  encodeBigint,
  encodeBoolean,
  encodeDouble,
  encodeFloat,
  encodeInt,
  encodeText,
  encodeTimestamp,
  encodeTimeuuid,
  encodeUuid,
  timeuuidMicros,
  uuidVersion,
} from './codec/natives.ts';
export { compareValues, sortDistinct, sortEntries } from './compare.ts';
export { CONSISTENCIES } from './consistency.ts';
export { FunctionFailure, ValueError } from './errors.ts';
export { genericFunction, nativeOverloads } from './functions/catalog.ts';
export { tokenFunction } from './functions/conversions.ts';
export type { Clock, GenericFunction, NativeFunction, Parameter, Signature } from './functions/definition.ts';
export { OPERATOR_FUNCTIONS } from './functions/operators.ts';
export { type SimilarityMeasure, similarity } from './functions/similarity.ts';
export { fromJsonRow } from './json/from-json.ts';
export { toJson, toJsonObject } from './json/to-json.ts';
export { survivesAsDouble } from './text/floating.ts';
export { toDisplayText, toLiteral } from './text/format.ts';
export { parseValue } from './text/parse.ts';
export { quoteName, quoteString } from './text/quote.ts';
export { MAX_TOKEN, MIN_TOKEN, murmur3Token, packPartitionKey } from './token.ts';
export { typeFromClassName, typeToClassName } from './type/class-name.ts';
export { isValueCompatible, sameType } from './type/compatibility.ts';
export { typeToCql } from './type/cql-name.ts';
export {
  fixedLength,
  freeze,
  isCollection,
  isMultiCell,
  isNativeTypeName,
  listOf,
  mapOf,
  NATIVE,
  referencesDuration,
  setOf,
  subtypes,
  unfreeze,
} from './type/shapes.ts';
export { normalizeValue, validateValue } from './validate.ts';
