import { encodeDouble, NATIVE, toDisplayText } from '@cql-explain/values/internal';
import { StatementError } from '../../errors.ts';

export type OptionMap = ReadonlyMap<string, string>;

/** What follows WITH, by name. */
export type Properties = ReadonlyMap<string, string | OptionMap>;

export function misconfigured(message: string): StatementError {
  return new StatementError('configuration', message);
}

export function syntaxError(message: string): StatementError {
  return new StatementError('syntax', message);
}

export function checkPropertyNames(properties: Properties, known: readonly string[]): void {
  for (const name of properties.keys()) {
    if (!known.includes(name)) throw syntaxError(`Unknown property '${name}'`);
  }
}

export function textProperty(properties: Properties, name: string): string | undefined {
  const value = properties.get(name);
  if (typeof value !== 'object') return value;
  throw syntaxError(`Invalid value for property '${name}'. It should be a string`);
}

export function mapProperty(properties: Properties, name: string): OptionMap | undefined {
  const value = properties.get(name);
  if (typeof value !== 'string') return value;
  throw syntaxError(`Invalid value for property '${name}'. It should be a map.`);
}

export function booleanProperty(properties: Properties, name: string): boolean | undefined {
  const text = textProperty(properties, name);
  if (text === undefined) return undefined;
  if (/^(1|true|yes)$/i.test(text)) return true;
  if (/^(0|false|no)$/i.test(text)) return false;
  throw syntaxError(
    `Invalid boolean value ${text} for '${name}'. Positive values can be '1', 'true' or 'yes'. ` +
      "Negative values can be '0', 'false' or 'no'.",
  );
}

export function numberProperty(
  properties: Properties,
  name: string,
  kind: 'integer' | 'double',
): number | undefined {
  const text = textProperty(properties, name);
  if (text === undefined) return undefined;
  const value = kind === 'integer' ? parseInteger(text) : parseDouble(text);
  if (value === undefined) throw syntaxError(`Invalid ${kind} value ${text} for '${name}'`);
  return value;
}

export function parseInteger(text: string, bits: 32 | 64 = 32): number | undefined {
  if (!/^[+-]?\d{1,40}$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(bits, value) === value ? Number(value) : undefined;
}

export function parseDouble(text: string): number | undefined {
  const match = /^([+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?))[dDfF]?$/.exec(text.trim());
  return match ? Number(match[1]) : undefined;
}

/** As Cassandra prints a double: `1.0`, `1.0E-4`. */
export function formatDouble(value: number): string {
  return toDisplayText(NATIVE.double, encodeDouble(value));
}

export function isBooleanText(text: string): boolean {
  return /^(true|false)$/i.test(text);
}

/** A class that ships with Cassandra may be named without its package. */
export function qualifiedClass(name: string, defaultPackage: string): string {
  return name.includes('.') ? name : `${defaultPackage}.${name}`;
}

/** Whether the class, which Cassandra does not ship, could come from a plugin. */
export function mayBePlugin(className: string): boolean {
  return className.includes('.') && !className.startsWith('org.apache.cassandra.');
}

export function listText(items: Iterable<string>): string {
  return `[${[...items].join(', ')}]`;
}
