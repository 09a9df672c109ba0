import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import iconv from 'iconv-lite';

/** Reads a `.cql` file in whichever encoding an editor saved it. Lines end in LF. */
export async function readScriptFile(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    const reason = getSystemErrorMap().get(cause.errno ?? 0)?.[1] ?? cause.message;
    throw new Error(`Cannot read ${path}: ${reason}`, { cause });
  });
  return decodeScript(bytes);
}

export function decodeScript(bytes: Buffer): string {
  return iconv.decode(bytes, encodingOf(bytes)).replace(/\r\n?/g, '\n');
}

/** CQL starts with an ASCII character, so wide encodings show in the first bytes even without a mark. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
