import type { Literal, LiteralType } from '../ast/index.ts';
import { isName } from '../lexer/disambiguate.ts';
import {
  canNameFunction,
  canNameType,
  DESCRIBE_TOPICS,
  FUTURE_TYPE_NAMES,
  isUnreservedKeyword,
  NATIVE_TYPES,
  RESERVED,
} from '../lexer/keywords.ts';
import type { Token } from '../lexer/token.ts';

export interface Terminal {
  /** How an error message names it. */
  readonly label: string;
  readonly test: (token: Token) => boolean;
  /** What it hands to the rule's action. Keywords and symbols hand over nothing. */
  readonly read?: (token: Token) => unknown;
}

export const NAME_LABEL = 'a name';
export const VALUE_LABEL = 'a value';
export const END_LABEL = 'the end of the statement';

const LITERAL_TYPES = new Set<string>(['string', 'integer', 'float', 'boolean', 'duration', 'uuid', 'hex']);
const isLiteralType = (type: string): type is LiteralType => LITERAL_TYPES.has(type);

function readLiteral({ type, value, start, end }: Token): Literal {
  return { kind: 'literal', type: isLiteralType(type) ? type : 'string', text: value, span: { start, end } };
}
const readName = ({ type, value }: Token): string => (type === 'word' ? value.toLowerCase() : value);
const readText = ({ value }: Token): string => value;

const ofType =
  (type: Token['type']): Terminal['test'] =>
  (token): boolean =>
    token.type === type;
const isPlainWord = ({ type, keyword }: Token): boolean =>
  type === 'word' && !RESERVED.has(keyword) && !isUnreservedKeyword(keyword);
const name = (test: Terminal['test']): Terminal => ({ label: NAME_LABEL, test, read: readName });
const nameWhere = (allowed: (word: Token) => boolean): Terminal =>
  name((token) => (token.type === 'word' ? allowed(token) : isName(token)));

/** What `%x` means in the grammar. */
const CLASSES = new Map<string, Terminal>([
  ['name', name(isName)],
  // Only a column may be called "".
  ['column', name((token) => isName(token) || token.type === 'quotedName')],
  ['functionName', nameWhere(({ keyword }) => canNameFunction(keyword))],
  ['typeName', nameWhere(({ keyword, value }) => canNameType(keyword) && !FUTURE_TYPE_NAMES.has(value))],
  ['describedName', name((token) => isName(token) && !DESCRIBE_TOPICS.has(token.keyword))],
  ['role', name((token) => isName(token) || token.type === 'string')],
  // Unlike a role's, the name of a user or an identity keeps its case without quotes.
  [
    'user',
    {
      label: 'a name that is no keyword, or a string',
      test: (t): boolean => isPlainWord(t) || t.type === 'string',
      read: readText,
    },
  ],
  ['language', { label: 'a language', test: isPlainWord, read: readText }],
  [
    'nativeType',
    {
      label: 'a type',
      test: ({ keyword }): boolean => NATIVE_TYPES.has(keyword),
      read: ({ keyword }): string => (keyword === 'VARCHAR' ? 'text' : keyword.toLowerCase()),
    },
  ],
  ['literal', { label: VALUE_LABEL, test: ({ type }): boolean => isLiteralType(type), read: readLiteral }],
  [
    'keywordValue',
    { label: VALUE_LABEL, test: (t): boolean => isUnreservedKeyword(t.keyword), read: readLiteral },
  ],
  ['integer', { label: 'an integer', test: ofType('integer'), read: readLiteral }],
  ['stringLiteral', { label: 'a string', test: ofType('string'), read: readLiteral }],
  ['text', { label: 'a string', test: ofType('string'), read: readText }],
  ['truth', { label: 'true or false', test: ofType('boolean'), read: (t): boolean => /^t/i.test(t.value) }],
  ['optionName', { label: 'an option', test: ofType('word'), read: ({ keyword }): string => keyword }],
  ['optionWord', { label: VALUE_LABEL, test: ofType('word'), read: readLiteral }],
  [
    'tupleStart',
    { label: "'('", test: ({ keyword, only }): boolean => keyword === '(' && only !== 'type-hint' },
  ],
  ['end', { label: END_LABEL, test: ofType('end') }],
]);

/** Words of our own statements. To Cassandra they are ordinary names. */
const OUR_WORDS = new Set(['EXPLAIN', 'ANALYZE', 'VERBOSE']);

/** The terminal for a `"WORD"`, `"+"` or `%class` of the grammar. A typing mistake there throws. */
export function terminalFor({
  literal,
  type,
}: {
  literal?: string;
  type?: string;
  test?: unknown;
}): Terminal {
  if (literal === undefined) {
    const terminal = CLASSES.get(type ?? '');
    if (!terminal) throw new Error(`The grammar uses the unknown terminal %${type}`);
    return terminal;
  }
  const isWord = /^\w+$/.test(literal);
  if (isWord && !RESERVED.has(literal) && !isUnreservedKeyword(literal) && !OUR_WORDS.has(literal)) {
    throw new Error(`The grammar uses the unknown keyword ${literal}`);
  }
  return {
    label: isWord ? literal : `'${literal}'`,
    test: (token): boolean => token.keyword === literal,
  };
}
