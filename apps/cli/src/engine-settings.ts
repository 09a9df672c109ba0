import type { ServerOptions } from '@cql-explain/server';
import { InvalidArgumentError } from 'commander';

export type Setting = readonly [name: string, value: number];

const THRESHOLD = 'thresholds.';

export function addSetting(text: string, earlier: readonly Setting[] = []): Setting[] {
  const [, name, value] = /^([\w.]+)=(.+)$/.exec(text) ?? [];
  if (name === undefined || Number.isNaN(Number(value))) {
    throw new InvalidArgumentError('Expected a name and a number, such as maxProbes=32.');
  }
  return [...earlier, [name, Number(value)]];
}

/** The engine checks the names and values, and says which is wrong. */
export function engineSettings(
  settings: readonly Setting[],
  disabledAdvice: readonly string[] = [],
): ServerOptions['engine'] {
  const thresholds = settings.filter(([name]) => name.startsWith(THRESHOLD));
  return {
    thresholds: Object.fromEntries(thresholds.map(([name, value]) => [name.slice(THRESHOLD.length), value])),
    disabledAdvice,
    ...Object.fromEntries(settings.filter((setting) => !thresholds.includes(setting))),
  } as ServerOptions['engine'];
}
