import { randomBytes } from 'node:crypto';
import { encodeTimeuuid } from '@cql-explain/values/internal';
import type { Node } from '../cluster/node.ts';

/** A real node's tracing stage drops events under a flood too, so readers expect gaps. */
const MAX_EVENTS = 100_000;

export interface TraceEvent {
  readonly node: Node;
  readonly thread: string;
  readonly activity: string;
  /** Microseconds since the request began. */
  readonly at: number;
  /** Microseconds since this node first heard of the request. */
  readonly elapsed: number;
}

export interface TraceHeader {
  readonly coordinator: Node;
  readonly request: string;
  readonly parameters: Map<string, string>;
  readonly startedAtMicros: bigint;
}

/** The record of one traced request. */
export class Trace {
  readonly id: Buffer;
  readonly header: TraceHeader;
  readonly events: TraceEvent[] = [];
  /** Microseconds; undefined until the reply is ready. */
  duration: number | undefined;
  readonly #began = performance.now();
  readonly #firstHeard = new Map<Node, number>();
  #lastReading = 0;

  constructor(header: TraceHeader) {
    this.header = header;
    this.id = encodeTimeuuid(header.startedAtMicros, uuidTail(randomBytes(4).readUInt32BE()));
    this.#firstHeard.set(header.coordinator, 0);
  }

  /** The microseconds that have really passed since the request began. No two readings are equal. */
  age(): number {
    this.#lastReading = Math.max(this.#lastReading + 1, Math.round((performance.now() - this.#began) * 1000));
    return this.#lastReading;
  }

  /** `lateMs` dates the event forward by the delays of slow nodes, which the work itself never waits for. */
  add(node: Node, thread: string, activity: string, lateMs: number): void {
    if (this.events.length >= MAX_EVENTS) return;
    const at = this.age() + Math.round(lateMs * 1000);
    const firstHeard = Math.min(at, this.#firstHeard.get(node) ?? at);
    this.#firstHeard.set(node, firstHeard);
    this.events.push({ node, thread, activity, at, elapsed: at - firstHeard });
  }

  finish(lateMs: number): void {
    this.duration = this.age() + Math.round(lateMs * 1000);
  }

  eventId(event: TraceEvent, sequence: number): Buffer {
    return encodeTimeuuid(this.header.startedAtMicros + BigInt(event.at), uuidTail(sequence));
  }
}

function uuidTail(unique: number): Buffer {
  const tail = Buffer.from([0x80, 0, 0, 0, 0, 0, 0, 0]);
  tail.writeUInt32BE(unique, 4);
  return tail;
}
