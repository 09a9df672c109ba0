import { createInterface, type Interface } from 'node:readline';
import { PassThrough } from 'node:stream';

/** The candidates at the cursor, and the text before it that they replace. */
export type Completer = (before: string, after: string, signal: AbortSignal) => Promise<[string[], string]>;

export type Typed = { readonly line: string } | 'interrupt' | 'end';

const CTRL_C = '\x03';
const MORE = '---MORE--- Enter goes on, q stops';

/**
 * The terminal's input. What is typed or pasted while a statement runs waits unseen for the next prompt,
 * so that it cannot garble the output. Only Ctrl-C acts at once.
 */
export class Keyboard {
  readonly #input: NodeJS.ReadStream;
  readonly #output: NodeJS.WriteStream;
  readonly #onData = (text: string): void => this.#receive(text);
  #pending = '';
  #ended = false;
  /** Whoever waits for keys. */
  #wake: (() => void) | undefined;
  #work: AbortController | undefined;

  constructor(input: NodeJS.ReadStream, output: NodeJS.WriteStream) {
    this.#input = input;
    this.#output = output;
    input.setRawMode(true).setEncoding('utf8').on('data', this.#onData).resume();
    input.once('end', () => {
      this.#ended = true;
      this.#wake?.();
    });
  }

  /** Ctrl-C aborts the signal that `work` gets, and drops what was typed ahead. */
  async interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    const stop = (): void => controller.abort();
    this.#work = controller;
    process.on('SIGINT', stop);
    try {
      return await work(controller.signal);
    } finally {
      process.off('SIGINT', stop);
      this.#work = undefined;
    }
  }

  /** `history` has the newest first. */
  async readLine(prompt: string, history: readonly string[], complete: Completer): Promise<Typed> {
    const keys = new PassThrough();
    let typed: Typed | undefined;
    let completing: Promise<void> | undefined;
    const editor: Interface = createInterface({
      input: keys,
      output: this.#output,
      terminal: true,
      prompt,
      history: [...history],
      historySize: history.length + 1,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
        const after = editor.line.slice(line.length);
        completing = this.interruptible((signal) => complete(line, after, signal)).then((found) =>
          done(null, found),
        );
      },
    });
    const settle = (outcome: Typed): void => {
      typed ??= outcome;
    };
    editor
      .on('line', (line) => settle({ line }))
      .on('SIGINT', () => {
        editor.write(null, { ctrl: true, name: 'e' });
        this.#output.write('^C\n');
        settle('interrupt');
      })
      .on('close', () => settle('end'))
      .on('SIGTSTP', () => {
        this.#suspend();
        editor.prompt(true);
      });
    editor.prompt();
    while (typed === undefined) {
      const piece = await this.#take();
      if (piece === undefined) settle('end');
      else keys.emit('data', piece);
      await completing;
    }
    editor.close();
    return typed;
  }

  /** Whether to show the next page. Keys typed before the question are not an answer to it. */
  async askForMore(): Promise<boolean> {
    const typedAhead = this.#pending;
    this.#pending = '';
    this.#output.write(MORE);
    const signal = this.#work?.signal;
    let answer: string | undefined;
    while (answer === undefined && !signal?.aborted && !this.#ended) {
      await this.#keyPressed();
      answer = /[\r\n qQ]|\cD/.exec(this.#pending)?.[0];
      this.#pending = '';
    }
    if (!signal?.aborted) this.#pending = typedAhead;
    this.#output.write(`\r${' '.repeat(MORE.length)}\r`);
    return answer?.trim() === '';
  }

  close(): void {
    this.#input.off('data', this.#onData).setRawMode(false).pause();
  }

  #receive(text: string): void {
    this.#pending += text.replaceAll('\r\n', '\r');
    if (this.#work && text.includes(CTRL_C)) {
      this.#pending = text.slice(text.lastIndexOf(CTRL_C) + 1);
      this.#work.abort();
    }
    this.#wake?.();
  }

  /** Keys up to the first that may end a line, so that the rest of a paste waits for its own prompt. */
  async #take(): Promise<string | undefined> {
    while (this.#pending === '' && !this.#ended) await this.#keyPressed();
    const piece = /^[^\r\n\cC\cD]*[\s\S]?/.exec(this.#pending)?.[0];
    this.#pending = this.#pending.slice(piece?.length);
    return piece || undefined;
  }

  #keyPressed(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  /** Ctrl-Z stops the whole job, as the terminal itself would. The call returns after `fg`. */
  #suspend(): void {
    this.#input.setRawMode(false);
    process.kill(0, 'SIGTSTP');
    this.#input.setRawMode(true);
  }
}
