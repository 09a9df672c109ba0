import type { Socket } from 'node:net';
import { type Address, formatAddress } from '../address.ts';
import type { Dialler } from './dialler.ts';

/** Told when a node stops answering, with the reason, and when it answers again, without one. */
export type OnChange = (node: string, failure: string | undefined) => void;

/** How long an answer vouches for a node. */
const FRESH_MS = 1000;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;

/** One upstream address, and what was last seen of it. It is asked only when someone needs to know. */
export class UpstreamNode {
  readonly name: string;
  readonly #address: Address;
  readonly #dialler: Pick<Dialler, 'dial' | 'ping' | 'closed'>;
  readonly #onChange: OnChange;
  #failure: string | undefined;
  #failuresInARow = 0;
  #seenAt = Number.NEGATIVE_INFINITY;
  #asking: Promise<boolean> | undefined;

  constructor(address: Address, dialler: Pick<Dialler, 'dial' | 'ping' | 'closed'>, onChange: OnChange) {
    this.name = formatAddress(address);
    this.#address = address;
    this.#dialler = dialler;
    this.#onChange = onChange;
  }

  /** Why the node is taken to be down; undefined while it is not. */
  get failure(): string | undefined {
    return this.#failure;
  }

  /** Whether the node answers. Callers share one question, and a recent answer. */
  answers(): Promise<boolean> {
    if (this.#failure === undefined && this.#age() < FRESH_MS) return Promise.resolve(true);
    this.#asking ??= this.#dialler
      .ping(this.#address)
      .then(
        () => this.#saw(undefined),
        (error: Error) => this.#saw(error.message),
      )
      .finally(() => {
        this.#asking = undefined;
      });
    return this.#asking;
  }

  /** Asks a node that is down again, in the background, and less often the longer it stays down. */
  retryIfDue(): void {
    const waitMs = Math.min(FIRST_RETRY_MS * 2 ** (this.#failuresInARow - 1), LAST_RETRY_MS);
    if (this.#failure !== undefined && this.#age() >= waitMs) void this.answers();
  }

  /** Undefined if the node cannot be reached; `failure` then says why. */
  dial(): Promise<Socket | undefined> {
    return this.#dialler.dial(this.#address).catch((error: Error) => void this.#saw(error.message));
  }

  #age(): number {
    return performance.now() - this.#seenAt;
  }

  #saw(failure: string | undefined): boolean {
    const changed = (failure === undefined) !== (this.#failure === undefined);
    this.#failure = failure;
    this.#failuresInARow = failure === undefined ? 0 : this.#failuresInARow + 1;
    this.#seenAt = performance.now();
    if (changed && !this.#dialler.closed) this.#onChange(this.name, failure);
    return failure === undefined;
  }
}
