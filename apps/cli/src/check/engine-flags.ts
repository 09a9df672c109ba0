import type { EngineSettings } from '@cql-explain/engine';
import { resolveSettings } from '@cql-explain/engine/internal';
import { InvalidArgumentError } from 'commander';

type Setting = readonly [name: string, value: number];

export interface EngineFlags {
  readonly set?: readonly Setting[];
  readonly disableAdvice?: readonly string[];
}

const THRESHOLD = 'thresholds.';

export function addSetting(text: string, earlier: readonly Setting[] = []): Setting[] {
  const [, name, value] = /^([\w.]+)=(.+)$/.exec(text) ?? [];
  if (name === undefined || Number.isNaN(Number(value)))
    throw new InvalidArgumentError('Expected a name and a number, such as thresholds.batchPartitions=20.');
  return [...earlier, [name, Number(value)]];
}

export function addCodes(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((code) => code.trim())];
}

/** The engine checks the names and values, and its error says which is wrong. */
export function engineSettings({ set = [], disableAdvice = [] }: EngineFlags): EngineSettings {
  const thresholds = set.filter(([name]) => name.startsWith(THRESHOLD));
  return resolveSettings({
    thresholds: Object.fromEntries(thresholds.map(([name, value]) => [name.slice(THRESHOLD.length), value])),
    disabledAdvice: disableAdvice,
    ...Object.fromEntries(set.filter((setting) => !thresholds.includes(setting))),
  } as EngineSettings);
}
