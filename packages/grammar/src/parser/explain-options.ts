import type {
  Assumption,
  CassandraStatement,
  ExplainableStatement,
  ExplainFormat,
  ExplainOptions,
  ExplainStatement,
  Literal,
  SyntaxNode,
} from '../ast/index.ts';
import { CqlSyntaxError, syntaxErrorAt } from '../errors.ts';
import { alternatives } from './mismatch.ts';

/** An option before its name and value are checked. A bare word as the value is a string. */
export interface WrittenOption extends SyntaxNode {
  readonly kind: 'written-option';
  readonly name: string;
  readonly value?: Literal;
}

export interface WrittenExplain extends SyntaxNode {
  readonly kind: 'written-explain';
  readonly options: readonly WrittenOption[];
  readonly statement: ExplainableStatement;
}

/** The keyword of each boolean option, and its field. */
export const EXPLAIN_SWITCHES: ReadonlyMap<
  string,
  Exclude<keyof ExplainOptions, 'format' | 'timeoutMs' | 'assume'>
> = new Map([
  ['ANALYZE', 'analyze'],
  ['VERBOSE', 'verbose'],
  ['COSTS', 'costs'],
  ['TIMING', 'timing'],
  ['SUMMARY', 'summary'],
  ['SETTINGS', 'settings'],
  ['GENERIC_PLAN', 'genericPlan'],
  ['ADVICE', 'advice'],
  ['REDACT', 'redact'],
] as const);

/** PostgreSQL's options that have no meaning here. */
const REFUSED = new Map([
  [
    'BUFFERS',
    'Cassandra does not count cache hits or disk pages per statement. Use ANALYZE, which counts the rows and tombstones read',
  ],
  [
    'WAL',
    "Cassandra does not measure its commit log per statement. Use EXPLAIN on the write, which gives the mutation's size",
  ],
  [
    'MEMORY',
    'Cassandra does not report the memory that a statement takes. Use VERBOSE, which gives the size of the result',
  ],
  [
    'SERIALIZE',
    'ANALYZE always receives the whole result, so its time includes serializing it. Use VERBOSE for the size of the result',
  ],
]);

const FORMATS: readonly ExplainFormat[] = ['text', 'json', 'yaml', 'xml'];
const UNIT_MS = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['h', 3_600_000],
]);
const LONGEST_TIMEOUT_MS = 24 * 3_600_000;
const MOST_ASSUMPTIONS = 64;

type Refuse = (reason: string, expected?: readonly string[]) => never;
type Parse = (text: string) => CassandraStatement;

/** Checks the options. Of one that is written twice the last counts, as in PostgreSQL. */
export function resolveExplain(written: WrittenExplain, text: string, parse: Parse): ExplainStatement {
  const options: { -readonly [Key in keyof ExplainOptions]: ExplainOptions[Key] } = {};
  for (const option of written.options) {
    const { name, value, span } = option;
    const refuse: Refuse = (reason, expected) => {
      throw syntaxErrorAt(text, span.start, reason, expected);
    };
    const field = EXPLAIN_SWITCHES.get(name);
    if (field) options[field] = readSwitch(option, refuse);
    else if (name === 'FORMAT') options.format = readFormat(value, refuse);
    else if (name === 'TIMEOUT') options.timeoutMs = readTimeout(value, refuse);
    else if (name === 'ASSUME') {
      const earlier = options.assume ?? [];
      if (earlier.length === MOST_ASSUMPTIONS) refuse(`ASSUME is limited to ${MOST_ASSUMPTIONS} uses`);
      options.assume = [...earlier, readAssumption(option, refuse, parse)];
    } else refuseOption(name, refuse);
  }
  return { kind: 'explain', options, statement: written.statement, span: written.span };
}

function refuseOption(name: string, refuse: Refuse): never {
  const why = REFUSED.get(name);
  if (why) refuse(`the EXPLAIN option ${name} is not supported: ${why}`);
  const known = [...EXPLAIN_SWITCHES.keys(), 'FORMAT', 'TIMEOUT', 'ASSUME'].sort();
  refuse(`unknown EXPLAIN option ${name.slice(0, 40)}; expected ${alternatives(known)}`, known);
}

function readSwitch({ name, value }: WrittenOption, refuse: Refuse): boolean {
  if (!value || /^(true|on|1)$/i.test(value.text)) return true;
  if (/^(false|off|0)$/i.test(value.text)) return false;
  const expected = ['TRUE', 'ON', '1', 'FALSE', 'OFF', '0'];
  refuse(`${name} takes ${alternatives(expected)}`, expected);
}

function readFormat(value: Literal | undefined, refuse: Refuse): ExplainFormat {
  const expected = FORMATS.map((format) => format.toUpperCase());
  const format = FORMATS.find((known) => known === value?.text.toLowerCase());
  return format ?? refuse(`FORMAT takes ${alternatives(expected)}`, expected);
}

function readTimeout(value: Literal | undefined, refuse: Refuse): number {
  const written = value?.text.toLowerCase() ?? '';
  if (written.length > 40 || !/^(\d+(ms|s|m|h))+$/.test(written)) {
    refuse('TIMEOUT takes a duration in h, m, s or ms, such as 30s or 1m30s', ['a duration']);
  }
  let total = 0;
  for (const [, count, unit = ''] of written.matchAll(/(\d+)(\D+)/g)) {
    total += Number(count) * (UNIT_MS.get(unit) ?? 0);
  }
  return total > 0 && total <= LONGEST_TIMEOUT_MS ? total : refuse('TIMEOUT must be from 1ms to 24h');
}

function readAssumption({ value, span }: WrittenOption, refuse: Refuse, parse: Parse): Assumption {
  const usage = 'ASSUME takes a CREATE INDEX or DROP INDEX statement in single quotes';
  if (value?.type !== 'string' || value.text.length > 4096) refuse(`${usage}, of at most 4096 characters`);
  let statement: CassandraStatement;
  try {
    statement = parse(value.text);
  } catch (error) {
    if (!(error instanceof CqlSyntaxError)) throw error;
    refuse(`${usage}; at its ${error.message}`, error.expected);
  }
  if (statement.kind !== 'create-index' && statement.kind !== 'drop-index') refuse(usage);
  return { kind: 'assumption', text: value.text, statement, span };
}
