import { takeTokens, tokensOf } from './tokens.ts';

export type Recognised =
  /** EXPLAIN, or a statement about the right to it. */
  | 'explain'
  /** A SELECT from a table named like one that describes nodes, in whatever keyspace. */
  | 'node-table'
  | 'ordinary';

const NODE_TABLE = /^(?:LOCAL|PEERS|PEERS_V2|"local"|"peers"|"peers_v2")$/;
const MENTIONS_NODE_TABLE = /\b(?:local|peers|peers_v2)\b/i;

/** A longer SELECT is nobody's read of the node tables, and the start of a GRANT lies within this. */
const HEAD_BYTES = 8 * 1024;
/** The first letters of the statements that can be ours. */
const OUR_INITIALS = new Set(Buffer.from('EGRLSegrls'));
const [LF, CR, SPACE, STAR, DASH, SLASH] = Buffer.from('\n\r *-/');

/** For a statement as it travels. However long it is, only its start is decoded, and often nothing. */
export function recogniseBytes(statement: Buffer): Recognised {
  const start = firstWordAt(statement);
  const initial = statement[start] ?? 0;
  if (initial < 0x80 && !OUR_INITIALS.has(initial)) return 'ordinary';
  const kind = recognise(statement.toString('utf8', start, start + HEAD_BYTES));
  return kind === 'node-table' && statement.length > HEAD_BYTES ? 'ordinary' : kind;
}

/** Cheap enough for each of a batch's 65,535 statements. */
export function beginsWithExplain(statement: Buffer): boolean {
  const start = firstWordAt(statement);
  return /^EXPLAIN\b/i.test(statement.toString('latin1', start, start + 'EXPLAIN '.length));
}

/** Past white space and comments. */
function firstWordAt(bytes: Buffer): number {
  let at = 0;
  for (;;) {
    const byte = bytes[at];
    if (byte === SPACE || (byte !== undefined && byte >= 0x09 && byte <= 0x0d)) {
      at++;
    } else if ((byte === DASH || byte === SLASH) && bytes[at + 1] === byte) {
      while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    } else if (byte === SLASH && bytes[at + 1] === STAR) {
      at += 4;
      while (at < bytes.length && !(bytes[at - 2] === STAR && bytes[at - 1] === SLASH)) at++;
    } else {
      return at;
    }
  }
}

/** Reads no further into a statement than it takes to see whose it is. */
export function recognise(text: string): Recognised {
  const tokens = tokensOf(text);
  switch (tokens.next().value) {
    case 'EXPLAIN':
      return 'explain';
    case 'GRANT':
    case 'REVOKE':
    case 'LIST': {
      // With a dot after it, `explain` is a keyspace.
      const words = takeTokens(tokens, 5).join(' ');
      return /^EXECUTE (?:PERMISSION )?ON EXPLAIN (?!\.)/.test(words) ? 'explain' : 'ordinary';
    }
    case 'SELECT':
      return MENTIONS_NODE_TABLE.test(text) && NODE_TABLE.test(tableAfterFrom(tokens))
        ? 'node-table'
        : 'ordinary';
    default:
      return 'ordinary';
  }
}

function tableAfterFrom(tokens: Iterator<string, undefined>): string {
  let token = tokens.next();
  while (!token.done && token.value !== 'FROM') token = tokens.next();
  const [first = '', dot, second = ''] = takeTokens(tokens, 3);
  return dot === '.' ? second : first;
}
