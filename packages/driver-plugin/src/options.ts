import { inspect } from 'node:util';
import type { PluginOptions } from './api.ts';

export interface Rule {
  readonly expected: string;
  readonly holds: (value: unknown) => boolean;
  readonly required?: boolean;
}

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const OBJECT: Rule = { expected: 'an object', holds: isObject };
const FUNCTION: Rule = { expected: 'a function', holds: (value): boolean => typeof value === 'function' };
const MILLISECONDS: Rule = {
  expected: 'a number of milliseconds, zero or more',
  holds: (value): boolean => typeof value === 'number' && Number.isFinite(value) && value >= 0,
};
export const BOOLEAN: Rule = {
  expected: 'true or false',
  holds: (value): boolean => typeof value === 'boolean',
};

/** Throws a TypeError that names the first option that is unknown, missing or wrong. */
export function checkOptions(given: unknown, rules: Readonly<Record<string, Rule>>, prefix = ''): void {
  if (!isObject(given)) throw new TypeError(`The options must be an object, not ${inspect(given)}`);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(rules, name));
  if (unknown !== undefined) {
    const known = Object.keys(rules).map((name) => prefix + name);
    throw new TypeError(`Unknown option "${prefix}${unknown}". The options are ${known.join(', ')}`);
  }
  for (const [name, { expected, holds, required }] of Object.entries(rules)) {
    const value: unknown = Reflect.get(given, name);
    if ((value !== undefined || required) && !holds(value)) {
      throw new TypeError(`The option "${prefix}${name}" must be ${expected}, not ${inspect(value)}`);
    }
  }
}

/** The engine checks its own settings. */
export function checkPluginOptions(options: PluginOptions): void {
  checkOptions(options, { engine: OBJECT, auto: OBJECT });
  if (options.auto === undefined) return;
  const rules = {
    thresholdMs: { ...MILLISECONDS, required: true },
    intervalMs: MILLISECONDS,
    redact: BOOLEAN,
    onReport: { ...FUNCTION, required: true },
    onError: FUNCTION,
  };
  checkOptions(options.auto, rules, 'auto.');
}
