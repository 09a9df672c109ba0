// CONSISTENCY, SERIAL CONSISTENCY, PAGING, EXPAND and TRACING.
import type { Consistency } from '@cql-explain/values';
import { CONSISTENCIES } from '@cql-explain/values/internal';

export interface Settings {
  readonly consistency: Consistency;
  readonly serialConsistency: Consistency;
  /** Undefined after PAGING OFF. */
  readonly pageSize: number | undefined;
  readonly expand: boolean;
  readonly tracing: boolean;
}

export type SettingName = 'CONSISTENCY' | 'SERIAL' | 'PAGING' | 'EXPAND' | 'TRACING';

export interface Change {
  readonly settings: Settings;
  readonly answer: string;
}

const USUAL_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 2 ** 31 - 1;

/** cqlsh's. */
export const USUAL_SETTINGS: Settings = {
  consistency: 'ONE',
  serialConsistency: 'SERIAL',
  pageSize: USUAL_PAGE_SIZE,
  expand: false,
  tracing: false,
};

export const SERIAL_LEVELS: readonly Consistency[] = ['SERIAL', 'LOCAL_SERIAL'];

/** Without an argument, the answer only tells the setting. Throws for an argument that is wrong. */
export function changeSetting(settings: Settings, name: SettingName, argument: string): Change {
  const word = argument.toUpperCase();
  switch (name) {
    case 'CONSISTENCY': {
      if (word === '') return { settings, answer: `Current consistency level is ${settings.consistency}.` };
      const consistency = oneOf(CONSISTENCIES, word, name);
      return { settings: { ...settings, consistency }, answer: `Consistency level set to ${word}.` };
    }
    case 'SERIAL': {
      const level = /^CONSISTENCY\b\s*(.*)$/.exec(word)?.[1];
      if (level === undefined) throw new Error('Expected CONSISTENCY after SERIAL');
      if (level === '')
        return { settings, answer: `Current serial consistency level is ${settings.serialConsistency}.` };
      const serialConsistency = oneOf(SERIAL_LEVELS, level, 'SERIAL CONSISTENCY');
      return {
        settings: { ...settings, serialConsistency },
        answer: `Serial consistency level set to ${level}.`,
      };
    }
    case 'PAGING': {
      const pageSize = pageSizeFor(word, settings.pageSize);
      return {
        settings: { ...settings, pageSize },
        answer: pageSize ? `Page size: ${pageSize}` : 'PAGING is OFF',
      };
    }
    case 'EXPAND':
    case 'TRACING': {
      const key = name === 'EXPAND' ? 'expand' : 'tracing';
      if (word === '') return { settings, answer: `${name} is ${settings[key] ? 'ON' : 'OFF'}` };
      const on = oneOf(['ON', 'OFF'], word, name) === 'ON';
      return { settings: { ...settings, [key]: on }, answer: `${name} set to ${word}` };
    }
  }
}

function pageSizeFor(word: string, current: number | undefined): number | undefined {
  if (word === '') return current;
  if (word === 'ON') return current ?? USUAL_PAGE_SIZE;
  if (word === 'OFF' || word === '0') return undefined;
  if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= MAX_PAGE_SIZE) return Number(word);
  throw new Error(`PAGING takes ON, OFF or a number of rows up to ${MAX_PAGE_SIZE}, not ${word}`);
}

function oneOf<Word extends string>(words: readonly Word[], word: string, command: string): Word {
  const found = words.find((candidate) => candidate === word);
  if (found) return found;
  throw new Error(`${command} takes ${words.slice(0, -1).join(', ')} or ${words.at(-1)}, not ${word}`);
}
