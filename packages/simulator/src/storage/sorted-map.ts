import sortedBtree from 'sorted-btree';

// The package is CommonJS with a `default` export, which some loaders unwrap and others do not.
const BTree = sortedBtree.default ?? sortedBtree;

export type SortedMap<Key, Item> = sortedBtree.default<Key, Item>;

export function sortedMap<Key, Item>(compare: (a: Key, b: Key) => number): SortedMap<Key, Item> {
  return new BTree<Key, Item>(undefined, compare);
}
