/** Where rules begin to fire or to warn. Each is a number above zero. */
export interface Thresholds {
  /** Rows read or thrown away from which a scan, filter or sort is a warning. Default 1,000. */
  readonly manyRows: number;
  /** Partitions in one SELECT above which it is a warning. Default 10. */
  readonly partitionsRead: number;
  /** Rows read from one partition from which it is large. Default 10,000. */
  readonly partitionRows: number;
  /** Tombstones in one read above which Cassandra warns. Default 1,000. */
  readonly tombstonesWarn: number;
  /** Tombstones in one read above which Cassandra aborts it. Default 100,000. */
  readonly tombstonesFail: number;
  /** Tombstones from one write's deletes and TTLs above which they are reported. Default 20. */
  readonly tombstonesWritten: number;
  /** Sampled values of a column below which nothing is concluded from them. Default 100. */
  readonly sampledValues: number;
  /** Percentage of sampled values that are distinct, from which they count as unique. Default 90. */
  readonly uniquePercent: number;
  /** Percentage of the rows from which one value counts as common. Default 20. */
  readonly commonPercent: number;
  /** Indexes of one table that a write may update. Default 3. */
  readonly indexesWritten: number;
  /** Materialized views of one table that a write may update. Default 1. */
  readonly viewsWritten: number;
  /** Bytes written to one partition above which the write is large. Default 100 KiB. */
  readonly mutationBytes: number;
  /** Size of a batch of several partitions above which Cassandra warns. Default 5 KiB. */
  readonly batchWarnBytes: number;
  /** Size of a batch of several partitions above which Cassandra rejects it. Default 50 KiB. */
  readonly batchFailBytes: number;
  /** Partitions in a batch above which it is a warning. Default 10. */
  readonly batchPartitions: number;
  /** Milliseconds by which a slow node lags behind the others. Default 100. */
  readonly slowNodeMs: number;
  /** How many times as long as the others a slow node takes. Default 5. */
  readonly slowNodeFactor: number;
}

export const DEFAULT_THRESHOLDS: Thresholds = {
  manyRows: 1000,
  partitionsRead: 10,
  partitionRows: 10_000,
  tombstonesWarn: 1000,
  tombstonesFail: 100_000,
  tombstonesWritten: 20,
  sampledValues: 100,
  uniquePercent: 90,
  commonPercent: 20,
  indexesWritten: 3,
  viewsWritten: 1,
  mutationBytes: 100 * 1024,
  batchWarnBytes: 5 * 1024,
  batchFailBytes: 50 * 1024,
  batchPartitions: 10,
  slowNodeMs: 100,
  slowNodeFactor: 5,
};
