// The parser says which keywords can come next, and whether a name can. The words before say which names.
import { quoteName } from '@cql-explain/grammar';
import { nextStatement } from '@cql-explain/grammar/internal';
import { terminalSafe } from '@cql-explain/report/internal';
import { CONSISTENCIES, NATIVE } from '@cql-explain/values/internal';
import { readScript } from '../../input/index.ts';
import { SERIAL_LEVELS } from '../settings.ts';
import { parsed } from '../statement-text.ts';
import type { MemberKind, SchemaNames } from './schema-names.ts';

const ON_OFF = ['ON', 'OFF'];
const COMMANDS = new Map<string, readonly string[]>([
  ['CLEAR', []],
  ['CONSISTENCY', CONSISTENCIES],
  ['EXIT', []],
  ['EXPAND', ON_OFF],
  ['HELP', ['EXPLAIN']],
  ['PAGING', ON_OFF],
  ['SERIAL', ['CONSISTENCY']],
  ['SERIAL CONSISTENCY', SERIAL_LEVELS],
  ['SHOW', ['HOST', 'VERSION']],
  ['SOURCE', []],
  ['TRACING', ON_OFF],
]);
const SWITCHES = 'ADVICE ANALYZE COSTS GENERIC_PLAN REDACT SETTINGS SUMMARY TIMING VERBOSE'.split(' ');
const OPTIONS = [...SWITCHES, 'ASSUME', 'FORMAT', 'TIMEOUT'];
const TYPES = [...Object.keys(NATIVE), 'frozen', 'list', 'map', 'set', 'tuple', 'vector'];

const NAME = '(?:\\w+|"(?:[^"]|"")*")';
const TOKEN =
  /'[^']*'?|\$\$[\s\S]*?(?:\$\$|$)|\/\*[\s\S]*?(?:\*\/|$)|(?:--|\/\/).*|"(?:[^"]|"")*"?|\w+|[\s\S]/g;
const TABLE_REFERENCE = new RegExp(
  `\\b(?:FROM|INTO|UPDATE|TABLE|ON)\\s+(?:IF\\s+EXISTS\\s+)?(?:(${NAME})\\s*\\.\\s*)?(${NAME})`,
  'gi',
);
/** What a name is the name of, by the word before it. */
const MEMBERS_AFTER: readonly (readonly [RegExp, readonly MemberKind[]])[] = [
  [/^(FROM|DESC|DESCRIBE|ON)$/, ['table', 'view']],
  [/^(INTO|UPDATE|TABLE|COLUMNFAMILY|TRUNCATE)$/, ['table']],
  [/^VIEW$/, ['view']],
  [/^INDEX$/, ['index']],
  [/^TYPE$/, ['type']],
];

/**
 * The candidates for the word that `typed` ends in, and that word. `after` is the rest of the line,
 * where the table of `SELECT | FROM t` is.
 */
export async function complete(
  typed: string,
  after: string,
  schema: SchemaNames,
): Promise<[string[], string]> {
  const last = typed.match(TOKEN)?.at(-1) ?? '';
  if (/^('|\$\$|\/\*|--|\/\/)/.test(last)) return [[], ''];
  const word = /^["\w]/.test(last) ? last : '';
  const before = currentStatement(typed.slice(0, typed.length - word.length));
  const { keywords, takesName } = expectedAfter(before);
  const names = takesName ? await namesAfter(before, after, schema) : [];
  const lower = word !== '' && word === word.toLowerCase();
  const found = [
    ...names.filter((name) => fits(name, word) && terminalSafe(name) === name),
    ...keywords
      .filter((keyword) => keyword.toUpperCase().startsWith(word.toUpperCase()))
      .map((keyword) => (lower ? keyword.toLowerCase() : keyword)),
  ];
  const candidates = [...new Set(found)].sort();
  // A keyword that is settled takes its space along.
  const [only = ''] = candidates;
  return [candidates.length === 1 && !names.includes(only) ? [`${only} `] : candidates, word];
}

function fits(name: string, word: string): boolean {
  if (word.startsWith('"')) return name.startsWith(word) || name.startsWith(word.slice(1));
  return name.startsWith('"') ? name.startsWith(word, 1) : name.startsWith(word.toLowerCase());
}

function currentStatement(typed: string): string {
  const item = [...readScript(typed)].at(-1);
  return item === undefined || nextStatement(typed, item)?.terminated ? '' : typed.slice(item.offset);
}

function expectedAfter(before: string): {
  readonly keywords: readonly string[];
  readonly takesName: boolean;
} {
  const command = COMMANDS.get(before.trim().toUpperCase().replace(/\s+/g, ' '));
  if (command) return { keywords: command, takesName: false };
  const option = /^EXPLAIN\s*\((?:(?:'[^']*'|[^')])*,)?\s*(\w*)\s*$/i.exec(before)?.[1]?.toUpperCase();
  if (option !== undefined) return { keywords: optionWords(option), takesName: false };
  // Nothing can start with this, so the parser stops here even after a whole statement.
  const error = parsed(`${before} !=`);
  const stoppedHere = error instanceof Error && error.offset >= before.trimEnd().length;
  const expected = stoppedHere ? error.expected : [];
  return {
    keywords: [
      ...expected.filter((label) => /^[A-Z_]+$/.test(label)),
      ...(expected.includes('a type') ? TYPES : []),
      ...(before === '' ? [...COMMANDS.keys()].filter((name) => !name.includes(' ')) : []),
    ],
    // Where only a value makes sense, the name would be a function's.
    takesName: expected.includes('a name') && !expected.includes('a type') && !/[=<>]\s*$/.test(before),
  };
}

function optionWords(option: string): readonly string[] {
  if (option === '') return OPTIONS;
  if (option === 'FORMAT') return ['JSON', 'TEXT', 'XML', 'YAML'];
  return SWITCHES.includes(option) ? ON_OFF : [];
}

/** With quotes where they need them. */
async function namesAfter(before: string, after: string, schema: SchemaNames): Promise<string[]> {
  const words = (before.match(TOKEN) ?? []).filter(
    (token) => !/^(\s|--|\/\/|\/\*|(IF|NOT|EXISTS)$)/i.test(token),
  );
  const qualifier = words.at(-1) === '.' ? words.at(-2) : undefined;
  const lead = words.at(qualifier === undefined ? -1 : -3)?.toUpperCase() ?? '';
  if (lead === 'USE' || lead === 'KEYSPACE') return (await schema.keyspaces()).map(quoteName);

  const kinds = MEMBERS_AFTER.find(([pattern]) => pattern.test(lead))?.[1];
  if (kinds) {
    const keyspace = qualifier === undefined ? schema.keyspace : storedName(qualifier);
    const names =
      qualifier === undefined ? (await schema.keyspaces()).map((name) => `${quoteName(name)}.`) : [];
    for (const kind of kinds)
      names.push(...(keyspace ? await schema.members(kind, keyspace) : []).map(quoteName));
    return names;
  }
  // In a batch, only the write that is being typed counts.
  const statement = `${words.slice(words.lastIndexOf(';') + 1).join(' ')} ${after}`;
  const [, written, table] = [...statement.matchAll(TABLE_REFERENCE)][0] ?? [];
  const keyspace = written === undefined ? schema.keyspace : storedName(written);
  return keyspace && table ? (await schema.columns(keyspace, storedName(table))).map(quoteName) : [];
}

function storedName(written: string): string {
  return written.startsWith('"') ? written.slice(1, -1).replaceAll('""', '"') : written.toLowerCase();
}
