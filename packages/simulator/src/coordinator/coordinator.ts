import type { Cluster } from '../cluster/cluster.ts';
import type { Node } from '../cluster/node.ts';
import type { Trace } from '../tracing/trace.ts';

/** Adds a trace event on some node and thread. It is undefined in a request that is not traced. */
export type Log = ((activity: string) => void) | undefined;

export type Verb =
  'READ' | 'RANGE' | 'MUTATION' | `BATCH_${'STORE' | 'REMOVE'}` | `PAXOS_${'PREPARE' | 'PROPOSE' | 'COMMIT'}`;

export interface Message<Answer> {
  readonly verb: Verb;
  /** The bytes of keys and values that go each way, for the trace. */
  readonly requestBytes?: () => number;
  readonly responseBytes?: (answer: Answer) => number;
  readonly handle: (replica: Node, log: Log) => Answer;
}

/** The size of a message between nodes that carries nothing. */
const ENVELOPE_BYTES = 33;
const REQUEST_THREAD = 'Native-Transport-Requests-1';
const NETWORK_THREAD = 'Messaging-EventLoop-3-1';

/** The node that runs one request: it talks to replicas, and keeps the request's trace, warnings and delay. */
export class Coordinator {
  readonly cluster: Cluster;
  readonly node: Node;
  readonly trace: Trace | undefined;
  readonly log: Log;
  readonly warnings: string[] = [];
  /** How long the reply must be held back for slow replicas. */
  waitedMs = 0;

  constructor(cluster: Cluster, node: Node, trace?: Trace) {
    this.cluster = cluster;
    this.node = node;
    this.trace = trace;
    this.log = this.#logOn(node, REQUEST_THREAD, 0);
  }

  /** Has a replica handle a message, by a plain call if it is this node. */
  ask<Answer>(replica: Node, message: Message<Answer>): Answer {
    if (replica !== this.node) return this.send(replica, message);
    return message.handle(replica, this.#logOn(replica, stageOf(message.verb), replica.state.delayMs));
  }

  /** Has a replica handle a message that goes over the network. */
  send<Answer>(replica: Node, message: Message<Answer>): Answer {
    if (!this.trace) return message.handle(replica, undefined);
    const { verb, requestBytes, responseBytes } = message;
    const late = replica.state.delayMs;
    const [here, there] = [this.node.endpoint, replica.endpoint];
    const size = (bytes = 0): string => `message size ${ENVELOPE_BYTES + bytes} bytes`;
    const network = this.#logOn(replica, NETWORK_THREAD, late);
    const stage = this.#logOn(replica, stageOf(verb), late);

    this.#logOn(
      this.node,
      NETWORK_THREAD,
      0,
    )?.(`Sending ${verb}_REQ message to ${there} ${size(requestBytes?.())}`);
    network?.(`${verb}_REQ message received from ${here}`);
    const answer = message.handle(replica, stage);
    if (verb === 'BATCH_REMOVE') return answer;
    if (verb === 'READ' || verb === 'RANGE' || verb === 'MUTATION') stage?.(`Enqueuing response to ${here}`);
    network?.(`Sending ${verb}_RSP message to ${here} ${size(responseBytes?.(answer))}`);
    this.#logOn(this.node, NETWORK_THREAD, late)?.(`${verb}_RSP message received from ${there}`);
    this.#logOn(this.node, 'RequestResponseStage-1', late)?.(`Processing response from ${there}`);
    return answer;
  }

  /**
   * Waits for `needed` of each group's replicas, all at once. If that takes too long, gives the first
   * group that fell short and how many of it had answered.
   */
  wait<Group extends Quorum>(
    groups: readonly Group[],
    defaultTimeoutMs: number,
  ): { readonly group: Group; readonly received: number } | undefined {
    const timeoutMs = this.cluster.timeoutMs ?? defaultTimeoutMs;
    let longest = 0;
    for (const group of groups) {
      const delays = group.contacts.map(({ state }) => state.delayMs).sort((a, b) => a - b);
      longest = Math.max(longest, delays[group.needed - 1] ?? 0);
      if (longest > timeoutMs) {
        this.waitedMs += timeoutMs;
        return { group, received: delays.filter((delay) => delay <= timeoutMs).length };
      }
    }
    this.waitedMs += longest;
    return undefined;
  }

  #logOn(node: Node, thread: string, lateMs: number): Log {
    const { trace } = this;
    return trace && ((activity): void => trace.add(node, thread, activity, this.waitedMs + lateMs));
  }
}

/** Replicas that were asked, and how many of them must answer. */
export interface Quorum {
  readonly contacts: readonly Node[];
  readonly needed: number;
}

function stageOf(verb: Verb): string {
  return verb === 'READ' || verb === 'RANGE' ? 'ReadStage-1' : 'MutationStage-1';
}
