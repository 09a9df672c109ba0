import {
  analyzeText,
  type Column,
  compareAsSai,
  type Index,
  type PartitionKey,
  type Predicate,
  type Row,
  rowValue,
} from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import {
  compareValues,
  NATIVE,
  packFields,
  unpackElements,
  unpackEntries,
} from '@cql-explain/values/internal';

/** A run of neighbouring terms, of which `accepts` may pass over some. */
export interface TermRange {
  /** Undefined to start at the first term. */
  readonly from: Buffer | undefined;
  readonly isPast: (term: Buffer) => boolean;
  readonly accepts: (term: Buffer) => boolean;
  /** Whether it is the one term `from`, so that its entries are already in key order. */
  readonly single: boolean;
}

const BEFORE_ANY_EXPIRY = Number.NEGATIVE_INFINITY;
const NO_TERM = Buffer.alloc(0);

/** The type that orders an index's terms. */
function termType({ target }: Index, { type }: Column): CqlType {
  if (target === 'full') return type;
  if (type.kind === 'list' || type.kind === 'set') return type.element;
  if (type.kind !== 'map') return type;
  if (target === 'entries') return { kind: 'tuple', elements: [type.key, type.value] };
  return target === 'keys' ? type.key : type.value;
}

/** What a row is filed under. An expired cell keeps its terms, and a read finds that out. */
export function termsOf(index: Index, column: Column, key: PartitionKey, row: Row): Buffer[] {
  const value = rowValue(column, key.components, row, BEFORE_ANY_EXPIRY);
  if (value === null) return [];
  // Nearest neighbours are ranked by the rows themselves, so the index only lists who has a vector.
  if (isVectorIndex(index, column)) return [NO_TERM];
  const terms = partsOf(index, column.type, value);
  return isAnalyzed(index, column) ? terms.flatMap((term) => analyzeText(index, term)) : terms;
}

export function termOrder(index: Index, column: Column): (a: Buffer, b: Buffer) => number {
  const type = isVectorIndex(index, column) ? NATIVE.blob : termType(index, column);
  const compare = index.kind === 'sai' ? compareAsSai : compareValues;
  return (a, b) => compare(type, a, b);
}

export const EVERY_VECTOR: TermRange = exactly(NO_TERM, Buffer.compare);

/** Terms under which every row that passes is filed. The predicates are all on the index's column. */
export function termRanges(index: Index, predicates: readonly [Predicate, ...Predicate[]]): TermRange[] {
  const predicate = predicates.find(({ operator }) => operator === '=') ?? predicates[0];
  const compare = termOrder(index, predicate.column);
  const analyze = (value: Buffer): Buffer[] =>
    isAnalyzed(index, predicate.column) ? analyzeText(index, value) : [value];
  switch (predicate.operator) {
    case '=':
    case 'contains':
    case 'contains key':
      return analyze(predicate.value).map((term) => exactly(term, compare));
    case 'in':
      return predicate.values.flatMap(analyze).map((term) => exactly(term, compare));
    case 'entry':
      return [exactly(packFields([predicate.key, predicate.value]), compare)];
    case 'like':
      return analyze(predicate.term).map((term) => {
        if (predicate.shape === 'prefix' && !indexesSuffixes(index)) return startingWith(term);
        return {
          from: undefined,
          isPast: () => false,
          accepts: (other) => other.includes(term),
          single: false,
        };
      });
    default:
      return [between(predicates, compare)];
  }
}

function exactly(term: Buffer, compare: (a: Buffer, b: Buffer) => number): TermRange {
  return { from: term, isPast: (other) => compare(other, term) > 0, accepts: () => true, single: true };
}

function startingWith(prefix: Buffer): TermRange {
  const isPast = (term: Buffer): boolean => !term.subarray(0, prefix.length).equals(prefix);
  return { from: prefix, isPast, accepts: () => true, single: false };
}

function between(predicates: readonly Predicate[], compare: (a: Buffer, b: Buffer) => number): TermRange {
  let from: Buffer | undefined;
  let to: Buffer | undefined;
  for (const predicate of predicates) {
    if (predicate.operator === '>' || predicate.operator === '>=') from = predicate.value;
    if (predicate.operator === '<' || predicate.operator === '<=') to = predicate.value;
  }
  const isPast = (term: Buffer): boolean => to !== undefined && compare(term, to) > 0;
  const accepts = (term: Buffer): boolean =>
    predicates.every(
      (predicate) =>
        (predicate.operator !== '<' && predicate.operator !== '>') || compare(term, predicate.value) !== 0,
    );
  return { from, isPast, accepts, single: false };
}

function partsOf({ target }: Index, type: CqlType, value: Buffer): Buffer[] {
  if (target === 'full') return [value];
  if (type.kind === 'list' || type.kind === 'set') return unpackElements(value);
  if (type.kind !== 'map') return [value];
  return unpackEntries(value).map((entry) => {
    if (target === 'entries') return packFields(entry);
    return target === 'keys' ? entry[0] : entry[1];
  });
}

function indexesSuffixes(index: Index): boolean {
  return index.options.get('mode')?.toUpperCase() === 'CONTAINS';
}

function isVectorIndex(index: Index, column: Column): boolean {
  return index.kind === 'sai' && column.type.kind === 'vector';
}

function isAnalyzed(index: Index, column: Column): boolean {
  const { kind } = termType(index, column);
  return index.kind !== 'legacy' && (kind === 'text' || kind === 'ascii');
}
