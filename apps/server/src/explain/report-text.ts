import { type ColumnSpec, MAX_STRING_BYTES } from '@cql-explain/protocol';
import { eastAsianWidth } from 'get-east-asian-width';

export const PLAN_COLUMNS: readonly ColumnSpec[] = [
  { keyspace: 'system', table: 'explain', name: 'QUERY PLAN', type: { kind: 'text' } },
];

/** One huge line in a long report must not be multiplied by the number of lines. */
const MAX_PADDED_CHARACTERS = 4 * 1024 * 1024;

/** One row a line. cqlsh aligns text to the right, so lines are padded to keep their indentation. */
export function planRows(rendered: string): Buffer[][] {
  const lines = rendered.split('\n').map((text) => ({ text, width: displayWidth(text) }));
  const widest = lines.reduce((most, { width }) => Math.max(most, width), 0);
  const padTo = Math.min(widest, Math.floor(MAX_PADDED_CHARACTERS / lines.length));
  return lines.map(({ text, width }) => [Buffer.from(text + ' '.repeat(Math.max(0, padTo - width)))]);
}

function displayWidth(text: string): number {
  if (Buffer.byteLength(text) === text.length) return text.length;
  let width = 0;
  for (const character of text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '')) {
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** The report as one warning, or as several where one cannot hold it, cut between lines if possible. */
export function planWarnings(rendered: string): string[] {
  const warnings: string[] = [];
  let rest = Buffer.from(rendered);
  while (rest.length > MAX_STRING_BYTES) {
    const lineEnd = rest.lastIndexOf('\n', MAX_STRING_BYTES);
    const end = lineEnd > 0 ? lineEnd : characterStart(rest, MAX_STRING_BYTES);
    warnings.push(rest.toString('utf8', 0, end));
    rest = rest.subarray(lineEnd > 0 ? end + 1 : end);
  }
  return [...warnings, rest.toString()];
}

function characterStart(utf8: Buffer, offset: number): number {
  return (utf8.readUInt8(offset) & 0xc0) === 0x80 ? characterStart(utf8, offset - 1) : offset;
}
