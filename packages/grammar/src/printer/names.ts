import type { QualifiedName } from '../ast/index.ts';
import { canNameFunction, canNameType, FUTURE_TYPE_NAMES, RESERVED } from '../lexer/keywords.ts';

/** A name as CQL, in double quotes unless it is safe without them. */
export function quoteName(name: string): string {
  return quoteUnless(name, (word) => !RESERVED.has(word));
}

/** A text as a CQL string. */
export function quoteString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** `allowed` is asked about the name in upper case. */
export function quoteUnless(name: string, allowed: (word: string) => boolean): string {
  const bare = /^[a-z][a-z0-9_]*$/.test(name) && allowed(name.toUpperCase());
  return bare ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteFunctionName(name: string): string {
  // `expr(` is a token of its own.
  return quoteUnless(name, (word) => canNameFunction(word) && word !== 'EXPR');
}

export function quoteTypeName(name: string): string {
  return quoteUnless(name, (word) => canNameType(word) && !FUTURE_TYPE_NAMES.has(name));
}

/** Only a string can hold an empty role name. */
export function quoteRole(role: string): string {
  return role === '' ? "''" : quoteName(role);
}

export function printName(
  { keyspace, name }: QualifiedName,
  quote: (name: string) => string = quoteName,
): string {
  return keyspace === undefined ? quote(name) : `${quoteName(keyspace)}.${quote(name)}`;
}

export function printNames(names: readonly string[]): string {
  return names.map(quoteName).join(', ');
}
