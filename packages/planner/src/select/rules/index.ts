import { annIsAlone, annIsIndexed, annNeedsNoFilter, vectorIndexIsForAnn } from './ann.ts';
import {
  clusteringIsUsable,
  indexQueryHasNoKeyIn,
  nothingIsLeftToFilter,
  otherColumnsHaveAnIndex,
  partitionKeyIsUsable,
} from './filtering.ts';
import { groupsFollowKey } from './group-by.ts';
import { orderFollowsClustering, orderHasNamedPartitions } from './order-by.ts';
import type { Rule } from './rule.ts';
import {
  distinctIsPerPartition,
  perPartitionLimitHasRows,
  staticSelectionHasNoClustering,
} from './selection.ts';

/** What PREPARE checks, in Cassandra's order, so that a statement with two faults gets the same message. */
export const RULES: readonly Rule[] = [
  annIsAlone,
  partitionKeyIsUsable,
  staticSelectionHasNoClustering,
  clusteringIsUsable,
  annIsIndexed,
  annNeedsNoFilter,
  vectorIndexIsForAnn,
  otherColumnsHaveAnIndex,
  indexQueryHasNoKeyIn,
  distinctIsPerPartition,
  groupsFollowKey,
  perPartitionLimitHasRows,
  orderHasNamedPartitions,
  orderFollowsClustering,
  nothingIsLeftToFilter,
];
