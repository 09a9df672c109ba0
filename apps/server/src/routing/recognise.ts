import { takeTokens, tokensOf } from './tokens.ts';

export type Recognised =
  /** EXPLAIN, or a statement about the right to it. */
  | 'explain'
  /** A SELECT from a table named like one that describes nodes, in whatever keyspace. */
  | 'node-table'
  | 'ordinary';

const NODE_TABLE = /^(?:LOCAL|PEERS|PEERS_V2|"local"|"peers"|"peers_v2")$/;
const MENTIONS_NODE_TABLE = /\b(?:local|peers|peers_v2)\b/i;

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
