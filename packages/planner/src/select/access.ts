import type { Index, Table } from '../schema/index.ts';
import { serves, servesCondition } from './indexes/operators.ts';
import type { Condition } from './where/condition.ts';
import {
  conditionsOf,
  isExact,
  missingPartitionKey,
  type Restriction,
  type Restrictions,
  slicingRestrictions,
} from './where/restrictions.ts';

/** How far the primary key takes a SELECT, and what it leaves to indexes and filters. */
export interface Access {
  readonly table: Table;
  readonly restrictions: Restrictions;
  /** The key does not name the partitions, so the read walks the ring. */
  readonly walksRing: boolean;
  /** The partition key is restricted, but not enough to name partitions. */
  readonly filtersPartitionKey: boolean;
  readonly filtersClustering: boolean;
  readonly keyHasIn: boolean;
  /** Some index serves some condition, even one that the key answers. */
  readonly hasIndex: boolean;
  /** Cassandra applies its rules for index queries. It may still read no index in the end. */
  readonly isIndexQuery: boolean;
  /** One index, or the SAI indexes together, must serve all of these to spare ALLOW FILTERING. */
  readonly beyondKey: readonly Restriction[];
  /** The conditions that are handed to indexes and filters, in Cassandra's order. */
  readonly rowFilter: readonly Condition[];
}

export function accessOf(
  table: Table,
  restrictions: Restrictions,
  expressions: readonly Condition[],
  annIndex: Index | undefined,
): Access {
  const { partitionKey, token, clustering, others } = restrictions;
  const indexed = (restriction: Restriction): boolean =>
    restriction.conditions.some((condition) =>
      table.indexes.some((index) => servesCondition(index, condition)),
    );

  const walksRing = missingPartitionKey(table, restrictions).length > 0 || !partitionKey.every(isExact);
  const filtersPartitionKey = walksRing && partitionKey.length > 0;
  const slicing = slicingRestrictions(restrictions);
  const filtersClustering = slicing.length < clustering.length;
  const unkeyed = annIndex !== undefined || expressions.length > 0;
  // A vector index claims `=` at this stage, and refuses it later.
  const claimed = ({ kind, columns: [column] }: Restriction): boolean =>
    kind === 'equal' && table.indexes.some((index) => serves(index, column, 'ann'));
  const hasIndex =
    unkeyed || [...partitionKey, ...clustering, ...others].some(indexed) || others.some(claimed);

  // Under a bare token range, only an index on a clustering column draws the clustering in.
  const indexDrawsIn = token && !filtersPartitionKey ? clustering.some(indexed) : hasIndex;
  const clusteringBeyondKey = filtersClustering || (walksRing && indexDrawsIn) ? clustering : [];
  const firstFiltered = clusteringBeyondKey.findIndex((part) => !slicing.includes(part) || indexed(part));
  const keyBeyondKey = filtersPartitionKey ? partitionKey : [];
  const filtered = [
    ...keyBeyondKey,
    ...(firstFiltered < 0 ? [] : clustering.slice(firstFiltered)),
    ...others,
  ];

  return {
    table,
    restrictions,
    walksRing,
    filtersPartitionKey,
    filtersClustering,
    keyHasIn: !(token && walksRing) && partitionKey.some(({ kind }) => kind === 'in'),
    hasIndex,
    isIndexQuery: hasIndex && (walksRing || filtersClustering || others.length > 0 || unkeyed),
    beyondKey: [...keyBeyondKey, ...clusteringBeyondKey, ...others],
    rowFilter: [...conditionsOf(filtered), ...expressions],
  };
}
