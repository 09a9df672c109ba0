import { createHash } from 'node:crypto';
import { packElements, packFields, packVector } from '../codec/composites.ts';
import { decodeInt, decodeText, encodeDate, encodeText } from '../codec/natives.ts';
import { ValueError } from '../errors.ts';
import { NATIVE, subtypes } from '../type/shapes.ts';
import type { CqlType, Value } from '../types.ts';
import {
  ANY,
  ANY_OR_RECEIVER,
  fixedParameter,
  type GenericFunction,
  isPresent,
  type NativeFunction,
  type Parameter,
  scalar,
} from './definition.ts';
import { minTimeuuid } from './instants.ts';

const INT = fixedParameter(NATIVE.int);
const OPTIONAL_TEXT: Parameter = { ...fixedParameter(NATIVE.text), label: '[text]', optional: true };

/** Java's names for the digests, to Node's. */
const DIGESTS: ReadonlyMap<string, string> = new Map([
  ['MD5', 'md5'],
  ['SHA', 'sha1'],
  ['SHA1', 'sha1'],
  ['SHA-1', 'sha1'],
  ...['224', '256', '384', '512'].flatMap((bits): [string, string][] => [
    [`SHA-${bits}`, `sha${bits}`],
    [`SHA${bits}`, `sha${bits}`],
    [`SHA3-${bits}`, `sha3-${bits}`],
  ]),
  ['SHA-512/224', 'sha512-224'],
  ['SHA-512/256', 'sha512-256'],
]);

export function maskFunctions(): GenericFunction[] {
  const mask = (
    name: string,
    parameters: readonly Parameter[],
    call: (type: CqlType, values: readonly Value[]) => Value,
    returnType?: CqlType,
  ): GenericFunction => ({
    name,
    parameters,
    instantiate: ([type, ...others]): NativeFunction => {
      const otherTypes = others
        .map((_, i) => parameters[i + 1]?.fallback)
        .map((own) => (typeof own === 'object' ? own : type));
      return scalar(name, [type, ...otherTypes], returnType ?? type, (values) => call(type, values));
    },
  });
  const partial = [fixedParameter(NATIVE.text, '[text|varchar|ascii]'), INT, INT, OPTIONAL_TEXT];
  return [
    mask('mask_null', [ANY], () => null),
    mask('mask_default', [ANY], defaultMask),
    mask(
      'mask_replace',
      [ANY_OR_RECEIVER, { ...ANY_OR_RECEIVER, like: { argument: 0, always: true } }],
      (_, values) => values[1] ?? null,
    ),
    mask('mask_inner', partial, (_, values) => maskPart('inner', values)),
    mask('mask_outer', partial, (_, values) => maskPart('outer', values)),
    mask('mask_hash', [ANY, OPTIONAL_TEXT], (_, values) => hash(values), NATIVE.blob),
  ];
}

const ZERO_BYTES: Partial<Record<CqlType['kind'], number>> = {
  boolean: 1,
  tinyint: 1,
  varint: 1,
  smallint: 2,
  duration: 3,
  int: 4,
  float: 4,
  inet: 4,
  decimal: 5,
  bigint: 8,
  counter: 8,
  double: 8,
  time: 8,
  timestamp: 8,
  uuid: 16,
};

function defaultMask(type: CqlType): Buffer {
  switch (type.kind) {
    case 'ascii':
    case 'text':
      return encodeText('****');
    case 'date':
      return encodeDate(0);
    case 'timeuuid':
      return minTimeuuid(0n);
    case 'list':
    case 'set':
    case 'map':
      return packElements([]);
    case 'tuple':
    case 'udt':
      return packFields(subtypes(type).map(defaultMask));
    case 'vector':
      return packVector(type.element, Array<Buffer>(type.dimension).fill(defaultMask(type.element)));
    default:
      return Buffer.alloc(ZERO_BYTES[type.kind] ?? 0);
  }
}

/** Counts UTF-16 units, as Cassandra does; half of a pair that is left over becomes `?`. */
function maskPart(
  part: 'inner' | 'outer',
  [value = null, head = null, tail = null, padding = null]: readonly Value[],
): Value {
  const pad = padding ? decodeText(padding) : '*';
  if (pad.length !== 1) {
    throw new ValueError(
      `The padding argument for function system.mask_${part} should be single-character, but '${pad}' has ${pad.length} characters.`,
    );
  }
  if (value === null) return null;
  const count = (bytes: Value): number => (isPresent(NATIVE.int, bytes) ? decodeInt(bytes) : 0);
  const units = decodeText(value).split('');
  const [start, end] = [count(head), units.length - count(tail)];
  const masked = units.map((unit, i) => ((i >= start && i < end) === (part === 'inner') ? pad : unit));
  return encodeText(masked.join('').replace(/\p{Surrogate}/gu, '?'));
}

function hash([value = null, algorithm = null]: readonly Value[]): Value {
  const name = algorithm ? decodeText(algorithm) : 'SHA-256';
  const digest = DIGESTS.get(name.toUpperCase());
  if (digest === undefined) throw new ValueError(`Hash algorithm not found: ${name}`);
  return value && createHash(digest).update(value).digest();
}
