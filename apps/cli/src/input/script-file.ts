import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import iconv from 'iconv-lite';

/** What has the form of one UTF-8 character, or else one byte. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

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
  const wide = wideEncodingOf(bytes);
  const text = wide ? iconv.decode(bytes, wide) : decodeNarrow(bytes);
  // DOS tools end a file with Ctrl-Z.
  return text.replace(/\r{1,2}\n|\r/g, '\n').replace(/\cZ\n?$/, '');
}

/** CQL starts with an ASCII character, so wide encodings show in the first bytes even without a mark. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : undefined;
}

/** One character pasted in from Windows-1252 must not garble the rest of a UTF-8 file. */
function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return iconv.decode(bytes, 'utf-8');
  let votesForUtf8 = 0;
  const mixed = bytes.toString('latin1').replace(BEYOND_ASCII, (sequence) => {
    const own = Buffer.from(sequence, 'latin1');
    votesForUtf8 += isUtf8(own) ? 1 : -1;
    return isUtf8(own) ? own.toString() : iconv.decode(own, 'windows-1252');
  });
  const marked = mixed.startsWith('\uFEFF');
  return marked || votesForUtf8 > 0 ? mixed.slice(Number(marked)) : iconv.decode(bytes, 'windows-1252');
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
