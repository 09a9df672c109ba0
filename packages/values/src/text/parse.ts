import { isAscii } from 'node:buffer';
import { packFields } from '../codec/composites.ts';
import { encodeDecimal, parseDecimal } from '../codec/decimal.ts';
import { encodeDuration, parseDuration } from '../codec/duration.ts';
import { encodeInet } from '../codec/inet.ts';
import {
  EMPTY,
  encodeBigint,
  encodeBoolean,
  encodeDate,
  encodeDouble,
  encodeFloat,
  encodeInteger,
  encodeText,
  encodeUuid,
  UUID_PATTERN,
  uuidVersion,
} from '../codec/natives.ts';
import { ValueError } from '../errors.ts';
import { typeToCql } from '../type/cql-name.ts';
import type { CqlType } from '../types.ts';
import { parseFloating } from './floating.ts';
import { parseDate, parseTime, parseTimestamp } from './temporal.ts';

const INTEGERS = {
  tinyint: { size: 1, javaName: 'byte' },
  smallint: { size: 2, javaName: 'short' },
  int: { size: 4, javaName: 'int' },
  bigint: { size: 8, javaName: 'long' },
  counter: { size: 8, javaName: 'long' },
} as const;

const INTEGER = /^[+-]?\d+$/;

/** The text of a constant, without quotes, to bytes. Blobs and types with no constant take hex. */
export function parseValue(type: CqlType, text: string): Buffer {
  if (text === '' && type.kind !== 'date' && type.kind !== 'time') return EMPTY;
  switch (type.kind) {
    case 'text':
      return encodeText(text);
    case 'ascii':
      if (isAscii(encodeText(text))) return encodeText(text);
      throw new ValueError(
        'Invalid ASCII character in string literal: java.nio.charset.UnmappableCharacterException: Input length = 1',
      );
    case 'boolean':
      if (/^(true|false)$/i.test(text)) return encodeBoolean(text.toLowerCase() === 'true');
      throw new ValueError(`Unable to make boolean from '${text}'`);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'counter': {
      const { size, javaName } = INTEGERS[type.kind];
      const value = INTEGER.test(text) ? BigInt(text) : undefined;
      if (value !== undefined && value === BigInt.asIntN(size * 8, value)) return encodeInteger(value, size);
      throw new ValueError(`Unable to make ${javaName} from '${text}'`);
    }
    case 'varint':
      if (INTEGER.test(text)) return encodeInteger(BigInt(text));
      throw new ValueError(`unable to make int from '${text}'`);
    case 'float':
    case 'double': {
      const value = parseFloating(type.kind, text);
      if (value === undefined) throw new ValueError(`Unable to make ${type.kind} from '${text}'`);
      return type.kind === 'float' ? encodeFloat(value) : encodeDouble(value);
    }
    case 'decimal': {
      const value = parseDecimal(text);
      if (value) return encodeDecimal(value);
      throw new ValueError(`unable to make BigDecimal from '${text}'`);
    }
    case 'timestamp':
      return encodeBigint(parseTimestamp(text));
    case 'date':
      return encodeDate(parseDate(text));
    case 'time':
      return encodeBigint(parseTime(text));
    case 'duration':
      return encodeDuration(parseDuration(text));
    case 'inet':
      return encodeInet(text);
    case 'uuid':
      return encodeUuid(text);
    case 'timeuuid':
      if (!UUID_PATTERN.test(text)) throw new ValueError(`Unknown timeuuid representation: ${text}`);
      if (uuidVersion(encodeUuid(text)) !== 1) throw new ValueError('TimeUUID supports only version 1 UUIDs');
      return encodeUuid(text);
    case 'tuple':
      return parseTuple(type, text);
    default:
      return parseHex(text.replace(/^0x/i, ''));
  }
}

/** Cassandra takes any constant for a tuple, as fields between colons, with `@` for null. */
function parseTuple(type: Extract<CqlType, { kind: 'tuple' }>, text: string): Buffer {
  const parts = text.split(/(?<!\\):/);
  return packFields(
    parts.map((part, i) => {
      const element = type.elements[i];
      if (element) return part === '@' ? null : parseValue(element, part.replace(/\\([:@])/g, '$1'));
      throw new ValueError(
        `Invalid tuple literal: too many elements. Type ${typeToCql(type)} expects ${i} but got ${parts.length}`,
      );
    }),
  );
}

function parseHex(hex: string): Buffer {
  const bytes = Buffer.from(hex, 'hex');
  if (bytes.length * 2 !== hex.length) throw new ValueError(`cannot parse '${hex}' as hex bytes`);
  return bytes;
}
