import { type Replication, type Ring, type RingNode, replicasOf } from '@cql-explain/planner/internal';
import { murmur3Token } from '@cql-explain/values/internal';
import { until } from '../deadline.ts';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import type { Session, SessionRequest } from '../session.ts';

/** A key that nobody has written, and the nodes that would hold it. */
export interface PingTarget {
  readonly key: Buffer;
  readonly nodes: readonly RingNode[];
}

/** Milliseconds until all had answered, or why they did not. `unknown` says nothing of the nodes. */
export type PingResult = number | 'down' | 'silent' | 'unknown';

/** Every role may read it, and it has two replicas unless someone altered it. */
export const PING_KEYSPACE = 'system_traces';

const KEYS_PER_NODE = 32;
const targetsByRing = new WeakMap<
  Ring,
  { readonly replication: Replication; readonly targets: readonly PingTarget[] }
>();

/** One key for each set of replicas that a search of keys comes across. */
export function pingTargets(
  ring: Ring,
  replication: Replication,
  coordinator: RingNode,
): readonly PingTarget[] {
  const known = targetsByRing.get(ring);
  if (known?.replication === replication) return known.targets;
  const bySet = new Map<string, PingTarget>();
  for (let number = 1; number <= KEYS_PER_NODE * ring.nodes.length; number++) {
    const key = Buffer.alloc(16);
    key.writeUInt32BE(number, 12);
    const nodes = replicasOf(ring, replication, murmur3Token(key), coordinator) ?? [];
    bySet.set(
      nodes
        .map(({ address }) => address)
        .sort()
        .join(),
      { key, nodes },
    );
  }
  const targets = [...bySet.values()];
  targetsByRing.set(ring, { replication, targets });
  return targets;
}

/** A read at ALL fails at once if the coordinator knows a replica to be down, and otherwise waits for the slowest. */
export function ping(session: Session, { key }: PingTarget, deadline: number): Promise<PingResult> {
  const cql = `SELECT session_id FROM ${PING_KEYSPACE}.sessions WHERE session_id = ?`;
  return timed(session, { cql, values: [key], consistency: 'ALL' }, deadline);
}

/** The same trip without other nodes. If this is slow, the fault is not theirs. */
export function pingCoordinator(session: Session, deadline: number): Promise<PingResult> {
  return timed(
    session,
    { cql: "SELECT key FROM system.local WHERE key = 'local'", consistency: 'ONE' },
    deadline,
  );
}

/** A wait that the deadline cuts shorter than this could be an ordinary pause. */
const SILENCE_MS = 1500;

async function timed(session: Session, request: SessionRequest, deadline: number): Promise<PingResult> {
  const started = performance.now();
  try {
    const result = await until(deadline, session.execute(request));
    const elapsedMs = performance.now() - started;
    if (result) return elapsedMs;
    return elapsedMs >= SILENCE_MS ? 'silent' : 'unknown';
  } catch (error) {
    if (!isClusterError(error)) throw error;
    if (error.code === ERROR_CODE.unavailable) return 'down';
    return error.code === ERROR_CODE.readTimeout ? 'silent' : 'unknown';
  }
}
