// What the relay's thread and the engine's say to each other.
import type { EngineSettings } from '@cql-explain/engine';
import type { Outcome, Task } from '../explain/explainer.ts';
import type { Packet } from '../explain/packet.ts';

export interface ThreadData {
  readonly settings: EngineSettings | undefined;
  readonly model: string;
  readonly traffic: SharedArrayBuffer;
}

/** An error in transit. Cloning the error itself would lose its type, and fail on some causes. */
interface Fault {
  readonly type: string;
  readonly message: string;
  readonly stack: string | undefined;
}

export type Settled<Value> = { readonly value: Value } | { readonly fault: Fault };

/** A reply has the `id` of the message that it answers. */
export type ToEngine =
  | { readonly kind: 'run'; readonly id: number; readonly task: Task }
  | { readonly kind: 'abort'; readonly id: number }
  | { readonly kind: 'save-model'; readonly id: number }
  | { readonly kind: 'exchanged'; readonly id: number; readonly result: Settled<Packet> };

export type FromEngine =
  | { readonly kind: 'ready' }
  | { readonly kind: 'exchange'; readonly id: number; readonly run: number; readonly request: Packet }
  | { readonly kind: 'ran'; readonly id: number; readonly result: Settled<Outcome> }
  | { readonly kind: 'model'; readonly id: number; readonly result: Settled<string> };

/** A body is often a view of a larger chunk, all of which would be copied with it. */
export function trimmed(packet: Packet): Packet {
  const { body } = packet;
  return body.length === body.buffer.byteLength ? packet : { ...packet, body: new Uint8Array(body) };
}

export function settle<Value>(work: Promise<Value>): Promise<Settled<Value>> {
  return work.then(
    (value) => ({ value }),
    (thrown: unknown) => {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      return { fault: { type: error.constructor.name, message: error.message, stack: error.stack } };
    },
  );
}

/** Promises that wait for a reply from the other thread. */
export class Replies<Value> {
  readonly #waiting = new Map<number, { resolve(value: Value): void; reject(error: Error): void }>();
  #lastId = 0;

  /** `send` gets the id that the reply must have. */
  expect(send: (id: number) => void): Promise<Value> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      send(id);
      this.#waiting.set(id, { resolve, reject });
    });
  }

  receive(id: number, result: Settled<Value>): void {
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if ('value' in result) {
      waiting?.resolve(result.value);
    } else {
      const { type, message, stack } = result.fault;
      waiting?.reject(Object.assign(new Error(message), { name: type, stack }));
    }
  }

  failAll(error: Error): void {
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}
