import type { Thresholds } from '@cql-explain/advice';
import type { RingNode } from '@cql-explain/planner/internal';
import { type NodeFault, PingLog } from './ping-log.ts';
import type { PingResult, PingTarget } from './pings.ts';

export interface Pinger {
  readonly coordinator: RingNode;
  readonly targets: readonly PingTarget[];
  readonly thresholds: Thresholds;
  inTime(): boolean;
  /** A node that stalls again and again is quick just after an answer, so the next ping must not follow at once. */
  pause(): Promise<void>;
  ping(target: PingTarget): Promise<PingResult>;
  /** The same trip without other nodes. */
  baseline(): Promise<PingResult>;
}

const MAX_PINGS = 16;
const ROUNDS = 4;

/** Goes in rounds, so that the others are seen to be quick between two slow answers of one node. `covered` are the nodes that it got to. */
export async function checkInRounds(
  nodes: readonly RingNode[],
  pinger: Pinger,
): Promise<{ covered: RingNode[]; faults: NodeFault[] }> {
  const log = new PingLog(pinger.coordinator, pinger.thresholds);
  const covered = new Set<RingNode>();
  let sent = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    for (const node of round === 1 ? nodes : [...covered]) {
      const target = log.next(node, pinger.targets);
      if (target && (sent >= (round === 1 ? MAX_PINGS / 2 : MAX_PINGS) || !pinger.inTime())) continue;
      covered.add(node);
      if (!target) continue;
      sent++;
      if (target.nodes.some((pinged) => log.wasSlow(pinged))) await pinger.pause();
      const result = await pinger.ping(target);
      log.add(target, result);
      if (!log.wasSlow(node) || typeof result !== 'number') continue;
      for (const partner of target.nodes) covered.add(partner);
      const baseline = await pinger.baseline();
      log.addBaseline(typeof baseline === 'number' ? baseline : Number.POSITIVE_INFINITY);
    }
  }
  return { covered: [...covered], faults: log.faults([...covered]) };
}
