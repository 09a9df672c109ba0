import type { Stop } from '../sampling/prober.ts';

/** The cluster's messages are left out where they could quote the caller's values. */
export function stopNote(stop: Stop): string {
  switch (stop.kind) {
    case 'tombstones':
      return stop.aborted
        ? 'Sampling stopped: a small probe met so many tombstones that Cassandra aborted it. The statement will probably fail in the same way.'
        : 'Sampling stopped, because a small probe met enough tombstones for Cassandra to warn.';
    case 'slow':
      return 'Sampling stopped, because narrow probes took far longer than their rows explain. The table may hold many deleted partitions, which Cassandra does not count as tombstones, or the cluster is busy.';
    case 'timeout':
      return 'Sampling stopped, because a small probe timed out.';
    case 'overloaded':
      return 'Sampling stopped, because the cluster says that it is overloaded.';
    case 'unavailable':
      return 'Sampling stopped, because no replica of some of the data is up.';
    case 'failed':
      return `Sampling stopped, because a probe failed: ${stop.message}`;
    case 'out-of-time':
      return 'Sampling stopped at its time limit.';
    case 'out-of-bytes':
      return 'Sampling stopped at its limit on bytes, because the rows are large.';
  }
}
