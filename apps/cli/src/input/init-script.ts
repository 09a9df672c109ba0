import type { Position } from '@cql-explain/grammar';
import { readScript, type ScriptItem } from './script.ts';
import { readScriptFile, sourcedPath } from './script-file.ts';

/** A script for the embedded cluster, which knows CQL but not cqlsh. */
export interface InitScript {
  /** The statements alone, with those of each SOURCE in its place. */
  readonly text: string;
  /** One line for each command that was left out although it would have changed the data. */
  readonly warnings: readonly string[];
  /** Rewrites a message that starts `line 3, column 1:` of `text`, to name the file and the place in it. */
  locate(message: string): string;
}

interface Origin {
  readonly path: string;
  readonly at: Position;
  /** Its first line in the joined text. */
  readonly line: number;
}

const place = (path: string, { line, column }: Omit<Position, 'offset'>): string =>
  `${path}: line ${line}, column ${column}`;

/** @throws for a file that cannot be read, and for a quote, comment or batch that is never closed */
export async function readInitScript(path: string): Promise<InitScript> {
  const statements: string[] = [];
  const origins: Origin[] = [];
  const warnings: string[] = [];
  let nextLine = 1;

  function add(file: string, item: ScriptItem): void {
    origins.push({ path: file, at: item, line: nextLine });
    statements.push(`${item.text};\n`);
    nextLine += item.text.split('\n').length;
  }

  async function include(file: string, callers: readonly string[]): Promise<void> {
    let use: ScriptItem | undefined;
    for (const item of readScript(await readScriptFile(file))) {
      if (item.kind === 'unclosed') throw new Error(`${place(file, item.opening)}: ${item.reason}`);
      if (item.kind === 'statement') {
        add(file, item);
        if (/^USE\b/i.test(item.text)) use = item;
      } else if (item.name === 'SOURCE') {
        const sourced = await sourcedPath(item.argument, [...callers, file]).catch((cause: Error) => {
          throw new Error(`${place(file, item)}: ${cause.message}`, { cause });
        });
        await include(sourced, [...callers, file]);
        // As in cqlsh, the other file's USE does not undo this one's.
        if (use) add(file, use);
      } else if (item.name === 'COPY' && /\bFROM\s+(?:'|STDIN)/i.test(item.argument)) {
        warnings.push(`${place(file, item)}: COPY is skipped, so its rows are not loaded; run it from cqlsh`);
      } else if (item.name === 'EXIT') return;
    }
  }

  function locate(message: string): string {
    const [prefix = '', line, column] = /^line (\d+), column (\d+)/.exec(message) ?? [];
    const origin = origins.findLast((candidate) => candidate.line <= Number(line));
    if (!origin) return `${path}: ${message}`;
    const down = Number(line) - origin.line;
    const at = { line: origin.at.line + down, column: Number(column) + (down ? 0 : origin.at.column - 1) };
    return place(origin.path, at) + message.slice(prefix.length);
  }

  await include(path, []);
  return { text: statements.join(''), warnings, locate };
}
