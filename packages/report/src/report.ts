import type { Figure } from './figure.ts';

export type ReportMode = 'estimated' | 'actual';

export type QueryType = 'full scan' | 'single partition slice' | 'multi partition range' | 'secondary index';

export type IndexType = 'sai' | 'sasi' | 'legacy' | 'custom';

export interface ReportIndex {
  readonly name: string;
  readonly type: IndexType;
}

export type AdviceCode =
  | 'full-scan'
  | 'multi-partition-read'
  | 'missing-index'
  | 'unused-index'
  | 'high-cardinality-index'
  | 'low-cardinality-index'
  | 'tombstones-read'
  | 'large-partition'
  | 'aggregate-scan'
  | 'coordinator-sort'
  | 'empty-range'
  | 'key-mismatch'
  | 'lightweight-transaction'
  | 'consistency-all'
  | 'many-indexes'
  | 'many-views'
  | 'tombstones-written'
  | 'large-mutation'
  | 'multi-partition-batch'
  | 'logged-batch'
  | 'slow-node'
  | 'unreachable-node';

export type Severity = 'info' | 'warning' | 'error';

export interface Fix {
  readonly description: string;
  /** Statements to run, in order. Empty when the fix lies in the application. */
  readonly cql: readonly string[];
  readonly tradeoff?: string;
}

export interface Advice {
  readonly code: AdviceCode;
  readonly severity: Severity;
  readonly message: string;
  /** Best first. */
  readonly fixes: readonly Fix[];
}

/** One replica's part in a statement that ran. */
export interface ReplicaShare {
  readonly address: string;
  readonly rowsRead: Figure;
  readonly tombstones: Figure;
  /** Its slowest answer in the traced run, as the coordinator saw it; for the coordinator, its slowest read. */
  readonly elapsedMs: Figure;
}

/** Present with `VERBOSE`. */
export interface Details {
  readonly keyConditions: readonly string[];
  readonly indexConditions: readonly string[];
  readonly filters: readonly string[];
  readonly rowsRead?: Figure;
  readonly resultBytes?: Figure;
  readonly pages?: Figure;
  readonly replicas: readonly ReplicaShare[];
  /** How each figure is known, by its field name. */
  readonly sources: Readonly<Record<string, string>>;
}

/** What the EXPLAIN itself cost. Present with `SUMMARY`. */
export interface Summary {
  readonly probes: number;
  readonly rowsRead: number;
  readonly elapsedMs: number | null;
}

interface ReportBase {
  readonly version: 1;
  readonly mode: ReportMode;
  readonly statement: string;
  readonly consistency: string;
  readonly elapsedMs: Figure;
  /** The number of nodes that read or write for the statement. */
  readonly replicas: Figure;
  /** False when the run or the sampling stopped early; `notes` says why. */
  readonly complete: boolean;
  /** Why Cassandra would refuse the statement. */
  readonly refused?: string;
  readonly advice: readonly Advice[];
  /** What is unknown, assumed or included in a figure. */
  readonly notes?: readonly string[];
  /** Groups of figures that are `null` because an option turned them off. */
  readonly omitted?: readonly ('costs' | 'timing')[];
  readonly details?: Details;
  readonly summary?: Summary;
  /** Present with `SETTINGS`. */
  readonly settings?: Readonly<Record<string, number | string | boolean>>;
}

export interface SelectReport extends ReportBase {
  readonly kind: 'select';
  readonly type: QueryType;
  /** The indexes that the read goes through. */
  readonly indexes?: readonly ReportIndex[];
  readonly rows: Figure;
  readonly filtering: boolean;
  readonly filteredRows: Figure;
  readonly aggregate: boolean;
  /** `null` when the client does not page. */
  readonly pageSize: number | null;
  readonly tombstones: Figure;
}

interface WriteFields extends ReportBase {
  readonly indexes: readonly ReportIndex[];
  readonly materializedViews: readonly string[];
  readonly createsTombstones: boolean;
  readonly mutationBytes: Figure;
  /** Whether a conditional write that ran was applied. */
  readonly applied?: boolean;
}

export interface WriteReport extends WriteFields {
  readonly kind: 'insert' | 'update' | 'delete';
}

export interface BatchReport extends WriteFields {
  readonly kind: 'batch';
  readonly statements: readonly WriteReport[];
}

export type Report = SelectReport | WriteReport | BatchReport;
