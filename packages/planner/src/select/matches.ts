import type { CqlType, Value } from '@cql-explain/values';
import { compareValues, unpackElements, unpackEntries } from '@cql-explain/values/internal';

import type { LikeShape, Predicate, PredicateTest } from './bound.ts';
import { analyzeText, isText } from './indexes/text-analysis.ts';
import type { RangeOperator } from './where/condition.ts';
import { containedType } from './where/resolve.ts';

type Test = PredicateTest & Pick<Predicate, 'column'> & Partial<Predicate>;

/** Tests a column's whole value, a collection packed. Null passes no test. */
export function matches(test: Test, value: Value): boolean {
  if (value === null) return false;
  const { type } = test.column;
  switch (test.operator) {
    case '=':
      return equals(test, type, value, test.value);
    case 'in':
      return includes(type, test.values, value);
    case 'like':
      return matchesText(test, test.shape, value, test.term);
    case 'contains': {
      const elements =
        type.kind === 'map' ? unpackEntries(value).map((entry) => entry[1]) : unpackElements(value);
      return elements.some((element) => equals(test, containedType(type), element, test.value));
    }
    case 'contains key':
      return (
        type.kind === 'map' && unpackEntries(value).some(([key]) => equals(test, type.key, key, test.value))
      );
    case 'entry':
      return (
        type.kind === 'map' &&
        unpackEntries(value).some(
          ([key, found]) =>
            compareValues(type.key, key, test.key) === 0 &&
            compareValues(type.value, found, test.value) === 0,
        )
      );
    default:
      return (
        (!test.bySai || satisfies(test.operator, compareAsSai(type, value, test.value))) &&
        ((test.bySai && !test.rechecked) || satisfies(test.operator, compareValues(type, value, test.value)))
      );
  }
}

const IPV4_IN_IPV6 = Buffer.from('00000000000000000000ffff', 'hex');

/** SAI orders as the type does, but that it places IPv4 addresses where IPv6 maps them. */
export function compareAsSai(type: CqlType, a: Buffer, b: Buffer): number {
  if (type.kind !== 'inet') return compareValues(type, a, b);
  const widen = (address: Buffer): Buffer =>
    address.length === 4 ? Buffer.concat([IPV4_IN_IPV6, address]) : address;
  return widen(a).compare(widen(b));
}

export function satisfies(operator: '=' | RangeOperator, order: number): boolean {
  return order === 0 ? operator.endsWith('=') : operator.startsWith(order < 0 ? '<' : '>');
}

function equals(test: Test, type: CqlType, found: Buffer, wanted: Buffer): boolean {
  return test.index && isText(type)
    ? matchesText(test, 'matches', found, wanted)
    : compareValues(type, found, wanted) === 0;
}

function includes(type: CqlType, sorted: readonly Buffer[], value: Buffer): boolean {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareValues(type, sorted[middle] ?? null, value);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

const TERM_TESTS: Readonly<Record<LikeShape, (found: Buffer, wanted: Buffer) => boolean>> = {
  matches: (found, wanted) => found.equals(wanted),
  prefix: (found, wanted) => found.subarray(0, wanted.length).equals(wanted),
  suffix: (found, wanted) => found.subarray(Math.max(0, found.length - wanted.length)).equals(wanted),
  contains: (found, wanted) => found.includes(wanted),
};

/** Where the index splits text into words, each word of the pattern must match some word of the value. */
function matchesText({ index }: Test, shape: LikeShape, found: Buffer, wanted: Buffer): boolean {
  const termsOf = (text: Buffer): Buffer[] => (index ? analyzeText(index, text) : [text]);
  const terms = termsOf(found);
  const patterns = termsOf(wanted);
  return (
    patterns.length > 0 && patterns.every((pattern) => terms.some((term) => TERM_TESTS[shape](term, pattern)))
  );
}
