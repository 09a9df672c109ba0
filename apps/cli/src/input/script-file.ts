import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import iconv from 'iconv-lite';

/** Reads a `.cql` file in whichever encoding an editor saved it. Lines end in LF. */
export async function readScriptFile(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw cannotRead(path, cause);
  });
  const text = decodeScript(bytes);
  if (looksBinary(text)) throw new Error(`Cannot read ${path}: it is not a text file`);
  return text;
}

export function cannotRead(path: string, cause: unknown): Error {
  const { errno = 0, message }: Partial<NodeJS.ErrnoException> = cause instanceof Error ? cause : {};
  return new Error(`Cannot read ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`, { cause });
}

export function decodeScript(bytes: Buffer): string {
  return (
    iconv
      .decode(bytes, encodingOf(bytes))
      .replace(/\r{1,2}\n|\r/g, '\n')
      // DOS tools end a file with Ctrl-Z.
      .replace(/\cZ\n?$/, '')
  );
}

/** CQL starts with an ASCII character, so wide encodings show in the first bytes even without a mark. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') || isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** A string may hold a control character, but no script is one twentieth made of them. */
function looksBinary(text: string): boolean {
  const start = text.slice(0, 4096);
  return (start.match(/[^\P{Cc}\t\n\f]/gu)?.length ?? 0) > Math.max(8, start.length / 20);
}

/**
 * The file that `SOURCE 'name'` means. `callers` are the files being read, outermost first. As in cqlsh
 * the name counts from the working folder; where nothing is there, from the calling file's.
 * @throws when the file is missing, or is one of its own callers
 */
export async function sourcedPath(argument: string, callers: readonly string[]): Promise<string> {
  const quoted = /^'((?:[^']|'')+)'$|^"([^"]+)"$|^([^\s'"]+)$/.exec(argument);
  const written = quoted?.[1]?.replaceAll("''", "'") ?? quoted?.[2] ?? quoted?.[3];
  if (written === undefined) throw new Error("SOURCE takes one file name in quotes: SOURCE 'file.cql'");
  const name = written.replace(/^~(?=\/)/, () => homedir());
  const beside = join(dirname(callers.at(-1) ?? '.'), name);
  const path = isAbsolute(name) || existsSync(name) || !existsSync(beside) ? name : beside;
  const real = await realpath(path).catch((cause: unknown) => {
    throw cannotRead(path, cause);
  });
  const open = await Promise.all(callers.map((caller) => realpath(caller).catch(() => caller)));
  if (open.includes(real)) throw new Error(`${path} is already being read, so SOURCE would never end`);
  return path;
}
