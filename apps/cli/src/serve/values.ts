// Flags, variables and the file all give text, so a value means the same wherever it is written.
import { resolve } from 'node:path';
import type { Address } from '@cql-explain/server';
import { addressList, wholeNumber } from '../arguments.ts';

export interface ValueKind<Value> {
  /** As --help shows it, in commander's notation. */
  readonly argument: string;
  /** Whether the file may give it as a list. The items arrive joined by commas. */
  readonly isList?: true;
  /** `folder` is the configuration file's, for a value that comes from there. */
  parse(text: string, folder: string | undefined): Value;
}

export const FILE: ValueKind<string> = {
  argument: '<file>',
  parse: (text: string, folder: string | undefined): string =>
    folder === undefined ? text : resolve(folder, text),
};

export const SECRET: ValueKind<string> = { argument: '', parse: (text: string): string => text };

export const HOST: ValueKind<string> = {
  argument: '<host>',
  parse(text: string): string {
    const host = text.trim().replace(/^\[(.+)\]$/, '$1');
    if (/^[\w.-]+$|^[\da-f]*:[\da-f]*:[\da-f:.]*(%[\w.-]+)?$/i.test(host)) return host;
    throw new Error('Expected a name or an IP address, without a port.');
  },
};

export const ADDRESSES: ValueKind<Address[]> = {
  argument: '<host:port,...>',
  isList: true,
  parse: addressList,
};

export const NAMES: ValueKind<string[]> = {
  argument: '<name,...>',
  isList: true,
  parse: (text: string): string[] => text.split(/[\s,]+/).filter((name) => name !== ''),
};

export const SWITCH: ValueKind<boolean> = {
  argument: '[true|false]',
  parse(text: string): boolean {
    if (/^\s*(true|yes|on|1)\s*$/i.test(text)) return true;
    if (/^\s*(false|no|off|0)\s*$/i.test(text)) return false;
    throw new Error('Expected true or false.');
  },
};

export const NUMBER: ValueKind<number> = {
  argument: '<number>',
  parse(text: string): number {
    if (/^\s*\d*\.?\d+(e[+-]?\d+)?\s*$/i.test(text)) return Number(text);
    throw new Error('Expected a number, without a sign, separators or a unit.');
  },
};

export function whole([least, most]: readonly [number, number]): ValueKind<number> {
  return { argument: '<n>', parse: (text: string): number => wholeNumber(least, most)(text.trim()) };
}

export function oneOf<Word extends string>(words: readonly Word[]): ValueKind<Word> {
  return {
    argument: `<${words.join('|')}>`,
    parse(text: string): Word {
      const word = words.find((candidate) => candidate === text.trim().toLowerCase());
      if (word === undefined) throw new Error(`Expected one of ${words.join(', ')}.`);
      return word;
    },
  };
}
