/** A cost that follows waiting for the network and for threads, or one that follows the amount of data. */
type Family = 'latency' | 'volume';

interface Prior {
  /** Milliseconds for one unit, before anything is learnt. */
  readonly ms: number;
  readonly family: Family;
  /** Whether every replica that is asked repeats it. */
  readonly replicated?: boolean;
}

export type WorkKind =
  | 'requests'
  | 'partitionReads'
  | 'rangeReads'
  | 'replicaWaits'
  | 'mutations'
  | 'paxosRounds'
  | 'partitionsScanned'
  | 'rowsRead'
  | 'rowsReturned'
  | 'bytesReturned'
  | 'bytesWritten'
  | 'tombstones'
  | 'saiRows'
  | 'otherIndexRows';

export type Work = Readonly<Partial<Record<WorkKind, number>>>;

export const PRIORS: Readonly<Record<WorkKind, Prior>> = {
  /** A round trip to the coordinator: one for each page. */
  requests: { ms: 1, family: 'latency' },
  partitionReads: { ms: 0.15, family: 'latency' },
  rangeReads: { ms: 0.5, family: 'latency' },
  /** A wait for a second replica, for each read or write that has one. */
  replicaWaits: { ms: 0.6, family: 'latency' },
  mutations: { ms: 0.1, family: 'latency' },
  paxosRounds: { ms: 1.5, family: 'latency' },
  partitionsScanned: { ms: 0.003, family: 'volume', replicated: true },
  rowsRead: { ms: 0.001, family: 'volume', replicated: true },
  rowsReturned: { ms: 0.001, family: 'volume' },
  bytesReturned: { ms: 0.00002, family: 'volume' },
  bytesWritten: { ms: 0.00002, family: 'volume' },
  tombstones: { ms: 0.001, family: 'volume', replicated: true },
  saiRows: { ms: 0.012, family: 'volume', replicated: true },
  otherIndexRows: { ms: 0.02, family: 'volume', replicated: true },
};

export const WORK_KINDS = Object.keys(PRIORS) as readonly WorkKind[];

/** Replicas work side by side, but the slowest sets the pace and their answers must be merged. */
const EXTRA_REPLICA_COST = 0.5;

/** The amount of each of `WORK_KINDS`, when every read or write goes to this many replicas. */
export function amountsOf(work: Work, replicas: number): number[] {
  const repeats = 1 + EXTRA_REPLICA_COST * Math.log2(Math.max(1, replicas));
  const waits =
    replicas > 1 ? (work.partitionReads ?? 0) + (work.rangeReads ?? 0) + (work.mutations ?? 0) : 0;
  return WORK_KINDS.map((kind) =>
    kind === 'replicaWaits' ? waits : (work[kind] ?? 0) * (PRIORS[kind].replicated ? repeats : 1),
  );
}
