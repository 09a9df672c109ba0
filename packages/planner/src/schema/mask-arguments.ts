import type { CqlType, Value } from '@cql-explain/values';
import {
  isCollection,
  packFields,
  parseValue,
  subtypes,
  toDisplayText,
  unpackFields,
  ValueError,
} from '@cql-explain/values/internal';

/** As `system_schema.column_masks` holds it: a collection in hex, fields between colons with `@` for null. */
export function maskArgumentText(type: CqlType, value: Buffer): string {
  if (isCollection(type) || type.kind === 'vector') return value.toString('hex');
  if (type.kind !== 'tuple' && type.kind !== 'udt') return toDisplayText(type, value);
  const types = subtypes(type);
  return unpackFields(value)
    .map((field, at) =>
      field && types[at] ? maskArgumentText(types[at], field).replace(/[:@]/g, '\\$&') : '@',
    )
    .join(':');
}

/** That a column is masked matters more than with what, so an unreadable argument becomes null. */
export function readMaskArgument(type: CqlType, text: string): Value {
  if (isCollection(type) || type.kind === 'vector') return Buffer.from(text, 'hex');
  if (type.kind === 'tuple' || type.kind === 'udt') {
    const types = subtypes(type);
    return packFields(
      text
        .split(/(?<!\\):/)
        .map((field, at) =>
          field === '@' || !types[at] ? null : readMaskArgument(types[at], field.replace(/\\([:@])/g, '$1')),
        ),
    );
  }
  try {
    return parseValue(type, text);
  } catch (error) {
    if (error instanceof ValueError) return null;
    throw error;
  }
}
