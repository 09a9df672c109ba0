import { type Position, positionAt } from '@cql-explain/grammar';
import { terminalSafe } from '@cql-explain/report/internal';
import { type Connection, ConnectionError, type Result, StatementError } from '../connection/index.ts';
import type { Progress } from '../connection/progress.ts';
import {
  type CommandItem,
  readScript,
  readScriptFile,
  type ScriptItem,
  sourcedPath,
} from '../input/index.ts';
import { isTerminal, paletteFor } from '../terminal/colours.ts';
import { withStatusLine } from '../terminal/status-line.ts';
import { writeLines } from '../terminal/write.ts';
import { failureOf } from './failure.ts';
import { helpLines } from './help.ts';
import type { CellStyle } from './output/cell-text.ts';
import { safeLines } from './output/describe-text.ts';
import type { Job, Output } from './output/output.ts';
import { changeSetting, type Settings, USUAL_SETTINGS } from './settings.ts';
import { onlyReads } from './statement-text.ts';
import { traceLines } from './trace.ts';

export interface Script {
  readonly text: string;
  /** The files being read, outermost first and this one last. Empty for text that is no file's. */
  readonly files: readonly string[];
  /** What errors call it. Text typed at the prompt has no name. */
  readonly name?: string | undefined;
}

/** `broken` is a lost connection or a timeout. Only `finished` ran everything. */
export type Ending = 'finished' | 'exit' | 'stopped' | 'broken';

const MAY_BE_APPLIED = ' If the statement had been sent, it may still take effect.';

/** Runs statements and cqlsh commands. As in cqlsh, one that fails is reported and the rest still run. */
export class Interpreter {
  readonly #connection: Connection;
  readonly #output: Output;
  readonly #style: CellStyle;
  #settings: Settings;
  #failures = 0;

  constructor(connection: Connection, output: Output, style: CellStyle, settings: Settings = USUAL_SETTINGS) {
    this.#connection = connection;
    this.#output = output;
    this.#style = style;
    this.#settings = settings;
  }

  get failures(): number {
    return this.#failures;
  }

  async run(script: Script, signal: AbortSignal): Promise<Ending> {
    for (const item of readScript(script.text)) {
      const ending = signal.aborted ? 'stopped' : await this.#runItem(item, script, signal);
      if (ending !== 'finished') return ending;
    }
    return 'finished';
  }

  async #runItem(item: ScriptItem, script: Script, signal: AbortSignal): Promise<Ending> {
    if (item.kind === 'unclosed') {
      await this.#complain(script, item.opening, `Syntax error: ${item.reason}`);
      return 'finished';
    }
    try {
      return item.kind === 'command' && item.name !== 'DESCRIBE'
        ? await this.#runCommand(item, script, signal)
        : await this.#runStatement(item, script, signal);
    } catch (error) {
      const caution = item.kind === 'command' || onlyReads(item.text) ? '' : MAY_BE_APPLIED;
      if (signal.aborted) {
        await this.#complain(script, item, `Stopped.${caution}`);
        return 'stopped';
      }
      const message = error instanceof Error ? error.message : String(error);
      const broken = error instanceof ConnectionError;
      const rest = script.name === undefined ? '' : ' Nothing after it was run.';
      await this.#complain(
        script,
        item,
        broken ? `${message.replace(/(?<!\?)$/, '.')}${caution}${rest}` : message,
      );
      return broken ? 'broken' : 'finished';
    }
  }

  async #runStatement(item: ScriptItem, script: Script, signal: AbortSignal): Promise<Ending> {
    const warnings = new Set<string>();
    const traceIds: Buffer[] = [];
    const job: Job = {
      cql: item.text,
      position:
        script.files.length > 0 && script.name
          ? { file: script.name, line: item.line, column: item.column }
          : undefined,
      expand: this.#settings.expand,
      send: async (cql, pagingState) => {
        const result = await this.#send(cql, pagingState, signal);
        for (const warning of result.warnings) warnings.add(warning);
        if (result.traceId) traceIds.push(result.traceId);
        return result;
      },
    };
    try {
      await this.#output.show(job);
    } catch (error) {
      if (!(error instanceof StatementError)) {
        const message = signal.aborted || !(error instanceof Error) ? 'Stopped' : error.message;
        await this.#output.failed(job, { message });
        throw error;
      }
      const { offset, ...failure } = failureOf(item.text, error);
      const place = positionAt(script.text, item.offset + (offset ?? 0), item);
      await this.#complain(script, place, failure.message, offset !== undefined);
      await this.#output.failed(job, failure);
    }
    for (const warning of warnings) await tell('yellow', `Warning: ${warning}`);
    for (const id of traceIds) {
      const lines = traceLines(this.#connection, id, this.#style, signal);
      await this.#output.say(await withStatusLine(process.stderr, statusText, lines));
    }
    return 'finished';
  }

  #send(cql: string, pagingState: Buffer | undefined, signal: AbortSignal): Promise<Result> {
    const { expand: _, ...options } = this.#settings;
    let progress: Progress | undefined;
    function onProgress(latest: Progress): void {
      progress = latest;
    }
    const work = this.#connection.execute(cql, { ...options, pagingState, signal, onProgress });
    return withStatusLine(process.stderr, (seconds) => statusText(seconds, progress), work);
  }

  async #runCommand({ name, argument }: CommandItem, script: Script, signal: AbortSignal): Promise<Ending> {
    switch (name) {
      case 'CONSISTENCY':
      case 'SERIAL':
      case 'PAGING':
      case 'EXPAND':
      case 'TRACING': {
        const { settings, answer } = changeSetting(this.#settings, name, argument);
        this.#settings = settings;
        await this.#output.say([answer]);
        return 'finished';
      }
      case 'SOURCE': {
        const path = await sourcedPath(argument, script.files);
        const text = await readScriptFile(path);
        const ending = await this.run({ text, files: [...script.files, path], name: path }, signal);
        // As in cqlsh, EXIT in a sourced file ends only that file.
        return ending === 'exit' ? 'finished' : ending;
      }
      case 'HELP':
        await this.#output.say(helpLines(argument));
        return 'finished';
      case 'SHOW':
        if (!/^(HOST|VERSION)$/i.test(argument)) throw new Error('SHOW takes HOST or VERSION');
        await this.#output.say([await whereAmI(this.#connection, signal)]);
        return 'finished';
      case 'CLEAR':
        if (isTerminal(process.stdout)) process.stdout.write('\x1b[H\x1b[2J');
        return 'finished';
      case 'EXIT':
        return 'exit';
      default:
        throw new Error(`${name} is a cqlsh command that this shell does not have. HELP lists those it has`);
    }
  }

  /** At the prompt, the place matters only where it points into the statement. */
  #complain({ name }: Script, { line, column }: Position, message: string, exact = false): Promise<void> {
    this.#failures++;
    if (name !== undefined) return tell('red', `${name}:${line}:${column}: ${message}`);
    return tell('red', exact ? `line ${line}, column ${column}: ${message}` : message);
  }
}

export async function whereAmI(connection: Connection, signal?: AbortSignal): Promise<string> {
  const { address, role, behindServer } = connection;
  const cql = "SELECT cluster_name, release_version FROM system.local WHERE key = 'local'";
  const [cluster, release] = (await connection.execute(cql, { signal })).rows[0] ?? [];
  const details = `Cassandra ${release}${behindServer ? ', behind a cql-explain server' : ''}`;
  return terminalSafe(`Connected to ${cluster} at ${address}${role ? ` as ${role}` : ''} (${details}).`);
}

function statusText(seconds: number, progress?: Progress): string {
  const read = progress
    ? `${progress.traced ? 'traced' : 'timed'} run, ${progress.rows} rows in ${progress.pages} ${progress.pages === 1 ? 'page' : 'pages'}`
    : 'running';
  return `${seconds.toFixed(1)} s: ${read}. Ctrl-C stops it.`;
}

function tell(colour: 'red' | 'yellow', message: string): Promise<void> {
  const palette = paletteFor(process.stderr);
  return writeLines(
    process.stderr,
    safeLines(message).map((line, at) => (at === 0 ? '' : '  ') + palette.colour(colour, line)),
  );
}
