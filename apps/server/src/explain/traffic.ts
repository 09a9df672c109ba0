/** Whether ordinary requests flow. It lives in shared memory, so telling another thread costs a relay nothing. */
export class Traffic {
  readonly memory: SharedArrayBuffer;
  readonly #flag: Uint8Array;

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(1)) {
    this.memory = memory;
    this.#flag = new Uint8Array(memory);
  }

  noteRequest(): void {
    this.#flag[0] = 1;
  }

  /** Whether there was a request since this was last asked. */
  take(): boolean {
    return Atomics.exchange(this.#flag, 0, 0) === 1;
  }
}
