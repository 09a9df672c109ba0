import type { Thresholds } from '@cql-explain/advice';
import type { RingNode } from '@cql-explain/planner/internal';
import type { PingResult, PingTarget } from './pings.ts';

export type NodeFault =
  /** Of several nodes, at least one is meant. */
  | { readonly state: 'down' | 'silent'; readonly nodes: readonly RingNode[] }
  | {
      readonly state: 'slow';
      readonly nodes: readonly [RingNode];
      readonly ownMs: number;
      readonly othersMs: number;
    };

/** A node is slow only if this many pings in a row were, or if they took this long together. */
const SLOW_PINGS = 3;
const SLOW_TOTAL_MS = 2000;

/** Each ping asks a few nodes at once. This works out which of them is at fault, and whom to ask next. */
export class PingLog {
  readonly #coordinator: RingNode;
  readonly #thresholds: Pick<Thresholds, 'slowNodeMs' | 'slowNodeFactor'>;
  readonly #pings: { readonly nodes: readonly RingNode[]; readonly result: PingResult }[] = [];
  #coordinatorMs = 0;

  constructor(coordinator: RingNode, thresholds: Pick<Thresholds, 'slowNodeMs' | 'slowNodeFactor'>) {
    this.#coordinator = coordinator;
    this.#thresholds = thresholds;
  }

  add({ nodes }: PingTarget, result: PingResult): void {
    this.#pings.push({ nodes, result });
  }

  /** The time of a request that involved no other node. */
  addBaseline(elapsedMs: number): void {
    this.#coordinatorMs = Math.max(this.#coordinatorMs, elapsedMs);
  }

  /** A node of another datacenter need only answer, since distance makes it slow. */
  isSound(node: RingNode): boolean {
    return (
      this.#bestMs(node) < (this.#isLocal(node) ? this.#thresholds.slowNodeMs : Number.POSITIVE_INFINITY)
    );
  }

  wasSlow(node: RingNode): boolean {
    return !this.isSound(node) && this.#times(node).length > 0;
  }

  /** The ping that would tell most about the node. Undefined once there is no more to learn. */
  next(node: RingNode, targets: readonly PingTarget[]): PingTarget | undefined {
    if (this.isSound(node) || this.#faultOf(node)?.nodes.length === 1) return undefined;
    const doubt = (other: RingNode): number => {
      const distance = this.#isLocal(other) ? 0 : 3;
      if (other === node || this.isSound(other)) return distance;
      if (this.#with(other).some(({ result }) => typeof result !== 'number'))
        return distance + (this.#answers(other) ? 2 : 20);
      return distance + (this.wasSlow(other) ? 4 : other === this.#coordinator ? 1 : 2);
    };
    // Among equals, a partner that was not tried yet tells more.
    const cost = ({ nodes }: PingTarget): number =>
      nodes.reduce((sum, other) => sum + doubt(other), 0) +
      (this.#pings.some((ping) => ping.nodes === nodes) ? 0.5 : 0);
    return targets
      .filter(
        ({ nodes }) =>
          nodes.includes(node) &&
          !this.#pings.some((ping) => ping.nodes === nodes && typeof ping.result !== 'number'),
      )
      .sort((a, b) => cost(a) - cost(b))[0];
  }

  faults(nodes: readonly RingNode[]): NodeFault[] {
    const found = nodes.flatMap((node) => this.#faultOf(node) ?? []);
    const named = found.filter((fault) => fault.nodes.length === 1);
    const vague = found.filter(
      (fault) => !named.some(({ nodes: [node] }) => node && fault.nodes.includes(node)),
    );
    return [...named, ...vague.slice(0, 1)];
  }

  #faultOf(node: RingNode): NodeFault | undefined {
    if (this.isSound(node)) return undefined;
    if (this.#answers(node)) return this.#slowness(node);
    const failures = this.#with(node).flatMap(({ nodes, result }) =>
      result === 'down' || result === 'silent'
        ? [{ state: result, nodes: nodes.filter((other) => !this.#answers(other)) }]
        : [],
    );
    return failures.sort((a, b) => a.nodes.length - b.nodes.length)[0];
  }

  #slowness(node: RingNode): NodeFault | undefined {
    const { slowNodeMs, slowNodeFactor } = this.#thresholds;
    // Where no ping can leave the node out, as in a cluster of two, the baseline vouches for the coordinator.
    const inseparable = this.#pings.every(({ nodes }) => nodes.includes(node));
    const isBlameless = (other: RingNode): boolean =>
      other === node ||
      (this.isSound(other) && this.#isLocal(other)) ||
      (other === this.#coordinator && inseparable);
    const telling = this.#with(node).filter(({ nodes }) => nodes.every(isBlameless));
    const times = telling.flatMap(({ result }) => (typeof result === 'number' ? result : []));
    if (times.length < SLOW_PINGS && times.reduce((sum, ms) => sum + ms, 0) < SLOW_TOTAL_MS) return undefined;
    const partners = telling.flatMap(({ nodes }) => nodes).filter((other) => this.isSound(other));
    const othersMs = Math.max(this.#coordinatorMs, ...partners.map((other) => this.#bestMs(other)));
    const ownMs = this.#bestMs(node);
    return othersMs > 0 && ownMs >= othersMs + slowNodeMs && ownMs >= othersMs * slowNodeFactor
      ? { state: 'slow', nodes: [node], ownMs, othersMs }
      : undefined;
  }

  #with(node: RingNode): { readonly nodes: readonly RingNode[]; readonly result: PingResult }[] {
    return this.#pings.filter(({ nodes }) => nodes.includes(node));
  }

  #times(node: RingNode): number[] {
    return this.#with(node).flatMap(({ result }) => (typeof result === 'number' ? result : []));
  }

  #bestMs(node: RingNode): number {
    return Math.min(...this.#times(node));
  }

  #answers(node: RingNode): boolean {
    return node === this.#coordinator || this.#times(node).length > 0;
  }

  #isLocal({ datacenter }: RingNode): boolean {
    return datacenter === this.#coordinator.datacenter;
  }
}
