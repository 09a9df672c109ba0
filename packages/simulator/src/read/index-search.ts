import { type Index, invalid, type Predicate } from '@cql-explain/planner/internal';
import { type IndexStore, type Posting, STATIC_POSITION } from '../storage/index-store.ts';
import { EVERY_VECTOR, termRanges } from '../storage/index-terms.ts';
import { compareKeys, holdsToken, startOfToken } from '../storage/order.ts';
import type { TableStore } from '../storage/table-store.ts';
import { type Command, isPartitionLevel } from './command.ts';

export interface IndexSearch {
  /** In the table's order, from where the command starts. */
  readonly postings: Iterable<Posting>;
  /** Whether a posting stands for all the rows of its partition. */
  readonly wholePartitions: boolean;
  /** The conditions of the read's other indexes, which a row must also meet. */
  readonly others: readonly Predicate[];
}

/** Walks the one index that narrows the read best, or all those that the read unites. */
export function searchIndexes(store: TableStore, command: Command): IndexSearch {
  const { plan, bound, unitesIndexes } = command.read;
  const [leader, ...rest] = bound.indexPredicates.toSorted((a, b) => rank(a) - rank(b));
  if (!leader) {
    const index = indexStore(store, plan.ordering?.kind === 'ann' ? plan.ordering.index : undefined);
    const postings = index.search('', [EVERY_VECTOR], startOf(command, index));
    return { postings, wholePartitions: index.column.kind === 'static', others: [] };
  }
  const regular = bound.indexPredicates.filter(({ column }) => column.kind === 'regular');
  if (unitesIndexes && regular.length > 0) {
    const perIndex = regular.filter(
      (predicate, at) => regular.findIndex(({ index }) => index === predicate.index) === at,
    );
    const postings = unite(
      store,
      perIndex.map((predicate) => lookUp(store, command, predicate)),
    );
    return {
      postings,
      wholePartitions: false,
      others: bound.indexPredicates.filter((other) => !regular.includes(other)),
    };
  }
  const others = rest.filter(({ index }) => index !== leader.index);
  return { postings: lookUp(store, command, leader), wholePartitions: isPartitionLevel(leader), others };
}

/** Rows before partitions, and one value before many. */
function rank(predicate: Predicate): number {
  return (isPartitionLevel(predicate) ? 2 : 0) + (/^[<>]|like/.test(predicate.operator) ? 1 : 0);
}

function indexStore(store: TableStore, definition: Index | undefined): IndexStore {
  const index = definition && store.index(definition.name);
  if (!index) throw invalid('The simulator does not run custom indexes');
  return index;
}

function lookUp(store: TableStore, command: Command, leader: Predicate): Generator<Posting> {
  const index = indexStore(store, leader.index);
  const sameIndex = command.read.bound.indexPredicates.filter(
    (other) => other !== leader && other.index === leader.index,
  );
  const predicates = [leader, ...sameIndex] as const;
  const id = predicates.map((predicate) => `${predicate.operator} ${valuesOf(predicate).map(hex)}`).join(';');
  return index.search(id, termRanges(index.index, predicates), startOf(command, index));
}

function* unite(store: TableStore, lists: readonly Iterator<Posting, undefined>[]): Generator<Posting> {
  const compare = (a: Posting, b: Posting): number =>
    compareKeys(a.key, b.key) || store.compare(a.position, b.position);
  let heads = lists.map((list) => list.next().value);
  for (;;) {
    const [least] = heads.filter((head) => head !== undefined).sort(compare);
    if (!least) return;
    yield least;
    heads = heads.map((head, at) => (head && compare(head, least) === 0 ? lists[at]?.next().value : head));
  }
}

function valuesOf(predicate: Predicate): readonly Buffer[] {
  if (predicate.operator === 'in') return predicate.values;
  return predicate.operator === 'entry' ? [predicate.key, predicate.value] : [predicate.value];
}

function hex(value: Buffer): string {
  return value.toString('hex');
}

function startOf({ key, bounds, resume }: Command, { column }: IndexStore): Posting {
  if (!resume || !holdsToken(bounds, resume.key.token)) {
    return { key: key ?? startOfToken(bounds.first), position: STATIC_POSITION };
  }
  const byRow = column.kind === 'regular' || column.kind === 'clustering';
  return { key: resume.key, position: byRow ? { prefix: resume.clustering, side: 1 } : STATIC_POSITION };
}
