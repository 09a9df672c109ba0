import { invalid } from '../../errors.ts';
import type { Column, Table } from '../../schema/index.ts';
import type { LikeShape } from '../bound.ts';
import { serves } from '../indexes/operators.ts';
import type { Refusal } from '../refusal.ts';

const WILDCARD = 0x25;

const SHAPE_TEXT: Readonly<Record<LikeShape, string>> = {
  prefix: '<term>%',
  suffix: '%<term>',
  contains: '%<term>%',
  matches: '<term>',
};

/** `%` is a wildcard only at either end. */
function splitPattern(pattern: Buffer): { shape: LikeShape; term: Buffer } {
  const leading = pattern[0] === WILDCARD;
  const trailing = pattern.at(-1) === WILDCARD;
  const term = pattern.subarray(Number(leading), pattern.length - Number(trailing));
  if (leading) return { shape: trailing ? 'contains' : 'suffix', term };
  return { shape: trailing ? 'prefix' : 'matches', term };
}

export function parseLike(pattern: Buffer): { shape: LikeShape; term: Buffer } {
  const parsed = splitPattern(pattern);
  if (parsed.term.length === 0) throw invalid("LIKE value can't be empty.");
  return parsed;
}

export function likeRefusal(table: Table, column: Column, pattern: Buffer): Refusal | undefined {
  const { shape, term } = splitPattern(pattern);
  if (term.length === 0 || table.indexes.some((index) => serves(index, column, `like ${shape}`)))
    return undefined;
  return {
    message: `${column.name} LIKE '${SHAPE_TEXT[shape]}' ${term.toString()} is only supported on properly indexed columns`,
    reason: { kind: 'like-without-index', column },
  };
}
