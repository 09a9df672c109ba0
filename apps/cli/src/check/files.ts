import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, normalize, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { cannotRead, decodeScript, readScriptFile } from '../input/script-file.ts';
import { compareMigrations, isUndo, isUndoFolder, isVersioned, withoutUndoSection } from './migrations.ts';

export interface ScriptFile {
  readonly path: string;
  /** The same for every path that leads to the file. */
  readonly id: string;
  readonly text: string;
  /** Whether its name fixes its place among the others. */
  readonly versioned: boolean;
}

export interface Listing {
  readonly files: readonly ScriptFile[];
  /** The undo migrations, which were left out. */
  readonly undone: readonly string[];
}

interface Found {
  readonly path: string;
  readonly versioned: boolean;
}

const STANDARD_INPUT = '-';

/** Reads the named files and each named folder's `.cql` files, in the order in which they would be run. */
export async function readFiles(names: readonly string[]): Promise<Listing> {
  const found: Found[] = [];
  for (const name of inVersionOrder(names)) for (const each of await filesAt(name)) found.push(each);
  const paths = new Set(found.map(({ path }) => normalize(path)));
  const undone = new Set(found.length > 1 ? found.filter(({ path }) => isUndo(path, paths)) : []);
  const files: ScriptFile[] = [];
  for (const each of found) if (!undone.has(each)) files.push(await readOne(each.path, each.versioned));
  return { files, undone: [...undone].map(({ path }) => path) };
}

export async function readOne(path: string, versioned: boolean): Promise<ScriptFile> {
  if (path === STANDARD_INPUT)
    return { path: 'stdin', id: path, text: decodeScript(await buffer(process.stdin)), versioned };
  const text = withoutUndoSection(await readScriptFile(path));
  // A pipe, as in <(cqlsh -e 'DESCRIBE SCHEMA'), has no real path.
  return { path, id: await realpath(path).catch(() => path), text, versioned };
}

/** A shell expands `migrations/*.cql` with V10 before V2. */
function inVersionOrder(names: readonly string[]): string[] {
  const runs: string[][] = [];
  for (const name of names) {
    const run = runs.at(-1);
    const last = run?.at(-1) ?? '';
    const belongs =
      dirname(last) === dirname(name) && [last, name].every((each) => isVersioned(basename(each)));
    if (run && belongs) run.push(name);
    else runs.push([name]);
  }
  return runs.flatMap((run) => run.sort((a, b) => compareMigrations(basename(a), basename(b))));
}

async function filesAt(name: string): Promise<Found[]> {
  if (name === STANDARD_INPUT) return [{ path: name, versioned: false }];
  try {
    if (!(await stat(name)).isDirectory()) return [{ path: name, versioned: isVersioned(basename(name)) }];
    const paths = await filesUnder(name);
    if (paths.length === 0) throw new Error('the folder has no .cql file');
    return paths.map((path) => ({ path, versioned: isVersioned(relative(name, path)) }));
  } catch (cause) {
    throw cannotRead(name, cause);
  }
}

/** Links to folders are not followed, since they can form a loop. */
async function filesUnder(folder: string): Promise<string[]> {
  const children = (await readdir(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules' && !isUndoFolder(name))
    .sort((a, b) => compareMigrations(a.name, b.name));
  const paths: string[][] = [];
  for (const child of children) {
    const path = join(folder, child.name);
    if (child.isDirectory()) paths.push(await filesUnder(path));
    else if (/\.cql$/i.test(child.name)) paths.push([path]);
  }
  return paths.flat();
}
