import {
  appendFileSync,
  chmodSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { terminalSafe } from '@cql-explain/report/internal';
import { reasonOf } from '../../connection/reason.ts';
import { holdsPassword } from '../statement-text.ts';

const HEADER = '-- cql-explain history, format 1';
const KEPT = 1000;
const OWNER_ONLY = 0o600;
const QUOTED_OR_BREAK = /'[^']*'|"[^"]*"|\$\$[\s\S]*?\$\$|\/\*[\s\S]*?\*\/|((?:(?:--|\/\/).*)?\n\s*|\t)/g;

/** What was typed, with a whole statement as one entry. The file has an entry a line. */
export class History {
  readonly #warn: (message: string) => void;
  #path: string | undefined;
  #entries: string[] = [];

  /** Without a path, it lasts as long as the shell. */
  constructor(path: string | undefined, warn: (message: string) => void) {
    this.#path = path;
    this.#warn = warn;
    this.#withFile((file) => {
      this.#entries = load(file);
    });
  }

  get newestFirst(): readonly string[] {
    return this.#entries.toReversed();
  }

  add(typed: string): void {
    const entries = entriesOf(typed);
    if (entries.length === 0 || holdsPassword(typed) || entries.join('\n') === this.#entries.at(-1)) return;
    this.#entries = [...this.#entries, ...entries].slice(-KEPT);
    // Appending lets several shells share the file, and loses nothing if one is killed.
    this.#withFile((file) => appendFileSync(file, `${entries.join('\n')}\n`, { mode: OWNER_ONLY }));
  }

  #withFile(work: (path: string) => void): void {
    try {
      if (this.#path !== undefined) work(this.#path);
    } catch (error) {
      this.#warn(`History is not saved to ${this.#path}: ${reasonOf(error)}`);
      this.#path = undefined;
    }
  }
}

/** A line break inside a string has to stay one, so such a statement becomes several entries. */
function entriesOf(typed: string): string[] {
  return typed
    .replace(QUOTED_OR_BREAK, (quoted, gap?: string) => (gap === undefined ? quoted : ' '))
    .split('\n')
    .map((line) => line.trim())
    .filter(isEntry);
}

function isEntry(line: string): boolean {
  const withoutTabs = line.replaceAll('\t', '');
  return line !== '' && line !== HEADER && terminalSafe(withoutTabs) === withoutTabs;
}

function load(path: string): string[] {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const stats = statSync(path, { throwIfNoEntry: false });
  // A link to /dev/null is a usual way to keep no history.
  if (stats?.isCharacterDevice()) return [];
  if (!stats?.size) appendFileSync(path, `${HEADER}\n`, { mode: OWNER_ONLY });
  const [header, ...lines] = readFileSync(path, 'utf8').split(/\r?\n/);
  if (header !== HEADER) throw new Error('the file is in another format, and is left as it is');
  chmodSync(path, OWNER_ONLY);
  const entries = lines.filter(isEntry).slice(-KEPT);
  if (lines.length > 2 * KEPT) {
    const shorter = `${path}.${process.pid}`;
    writeFileSync(shorter, `${[HEADER, ...entries].join('\n')}\n`, { mode: OWNER_ONLY });
    renameSync(shorter, path);
  }
  return entries;
}
