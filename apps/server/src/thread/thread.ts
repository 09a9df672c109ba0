import { Worker } from 'node:worker_threads';
import type { Explainer, Line, Outcome, Task } from '../explain/explainer.ts';
import type { Packet } from '../explain/packet.ts';
import { type FromEngine, Replies, settle, type ThreadData, type ToEngine, trimmed } from './messages.ts';

/** One life of the engine's thread, as the relay's side sees it. */
export class Thread implements Explainer {
  /** Rejects if the thread ends before it has loaded. Tasks need not wait for it. */
  readonly ready: Promise<void>;
  /** Why it ended, once it has. Whatever was waiting for it has been rejected with this. */
  ended: Error | undefined;
  readonly #worker: Worker;
  readonly #outcomes = new Replies<Outcome>();
  readonly #models = new Replies<string>();
  readonly #lines = new Map<number, Line>();

  constructor(program: URL, workerData: ThreadData) {
    // Node refuses some of the host's own flags in a thread, such as --input-type.
    this.#worker = new Worker(program, { workerData, execArgv: [], name: 'cql-explain engine' });
    this.ready = new Promise((resolve, reject) => {
      const end = (cause: unknown): void => reject(this.#end(cause));
      this.#worker.on('error', end).on('exit', (code) => end(new Error(`it exited with ${code}`)));
      this.#worker.on('message', (message: FromEngine) => {
        if (message.kind === 'ready') resolve();
        else this.#receive(message);
      });
    });
  }

  async run(task: Task, line: Line): Promise<Outcome> {
    line.signal.throwIfAborted();
    let run = 0;
    const abort = (): void => this.#worker.postMessage({ kind: 'abort', id: run } satisfies ToEngine);
    const outcome = this.#outcomes.expect((id) => {
      this.#post({ kind: 'run', id, task: { ...task, request: trimmed(task.request) } });
      this.#lines.set(id, line);
      run = id;
    });
    line.signal.addEventListener('abort', abort);
    try {
      return await outcome;
    } finally {
      line.signal.removeEventListener('abort', abort);
      this.#lines.delete(run);
    }
  }

  saveModel(): Promise<string> {
    return this.#models.expect((id) => this.#post({ kind: 'save-model', id }));
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  #post(message: ToEngine): void {
    if (this.ended !== undefined) throw this.ended;
    this.#worker.postMessage(message);
  }

  #receive(message: Exclude<FromEngine, { kind: 'ready' }>): void {
    const { id } = message;
    if (message.kind === 'ran') this.#outcomes.receive(id, message.result);
    else if (message.kind === 'model') this.#models.receive(id, message.result);
    else {
      void settle(this.#exchange(message.run, message.request)).then((result) =>
        this.#worker.postMessage({ kind: 'exchanged', id, result } satisfies ToEngine),
      );
    }
  }

  async #exchange(run: number, request: Packet): Promise<Packet> {
    const line = this.#lines.get(run);
    if (line === undefined) throw new Error('The request that lent its stream has been answered');
    return trimmed(await line.exchange(request));
  }

  #end(cause: unknown): Error {
    const reason = cause instanceof Error ? cause.message : String(cause);
    this.ended ??= new Error(`The engine's thread ended: ${reason}`, { cause });
    this.#outcomes.failAll(this.ended);
    this.#models.failAll(this.ended);
    return this.ended;
  }
}
