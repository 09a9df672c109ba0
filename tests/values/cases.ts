import { readFileSync } from 'node:fs';
import { parse } from '@cql-explain/grammar';
import { evaluateTerm, findColumn, findTable, prepareTerm } from '@cql-explain/planner/internal';
import type { CqlType, Value } from '@cql-explain/values';
import { encodeBigint, toLiteral, ValueError } from '@cql-explain/values/internal';
import {
  type Answer,
  comparableMessage,
  insertOf,
  type Local,
  type Row,
  withOneJsonName,
} from './fixture.ts';

export const CASES_FILE = `${import.meta.dirname}/cases.txt`;

export const SAMPLE_ROWS = [
  `INSERT INTO t (k, c, c_int, c_tinyint, c_text, c_decimal, c_double, c_float, c_timestamp, c_date, c_time, c_duration,
     l, s, m, u, fu, fs, fm, v, "Mixed Case")
   VALUES (0, 0, 2147483647, 100, 'it''s', 1.5, 0.1, 0.1, '2024-05-17 10:20:30.400Z', '2024-05-17', '10:25:30', 1mo90m,
     [0.1, 0.2], {1, 2}, {'a': 1, 'b': 2}, {name: 'x'}, {name: 'y'}, {'a'}, {1: 'a'}, [0.5, -1, 2], 7)`,
  'INSERT INTO t (k, c, c_int, c_tinyint, c_decimal, c_double, c_float) VALUES (0, 1, 2, 100, 2.25, 0.2, 0.2)',
  'INSERT INTO by_blob (k) VALUES (0x01)',
  'INSERT INTO by_pair (a, b) VALUES (0x01, 0x02)',
  "INSERT INTO masked (k, name) VALUES (1, 'secret')",
];
export const SAMPLE_COUNT = 'UPDATE counts SET n = n + 5 WHERE k = 0 AND c = 0';

export interface Case {
  readonly text: string;
  readonly recorded: string | undefined;
  readonly assignment?: { readonly column: string; readonly term: string };
  readonly select: string;
}

/** Comments and blank lines come back as strings. */
export function readCases(): (Case | string)[] {
  return readFileSync(CASES_FILE, 'utf8')
    .trimEnd()
    .split(/\n(?! )/)
    .map((block) => {
      if (block === '' || block.startsWith('#')) return block;
      const [text = '', recorded] = block.split('\n');
      const [, column, term] = /^(\w+) = (.*)$/.exec(text) ?? [];
      const select = `SELECT ${text}${text.includes(' FROM ') ? '' : ' FROM t WHERE k = 0'}`;
      return {
        text,
        recorded: recorded?.trim(),
        select,
        ...(column && term && { assignment: { column, term } }),
      };
    });
}

export function localAnswer(local: Local, { assignment, select }: Case): Answer {
  return assignment
    ? local.answer(insertOf(assignment.column, assignment.term), [], [])
    : local.answer(select, [], sampleRows(local, select));
}

function sampleRows(local: Local, select: string): Row[] {
  if (select.endsWith('k = -1')) return [];
  const name = / FROM (\w+)/.exec(select)?.[1];
  if (name === 'counts') return [new Map([['n', encodeBigint(5)]])];
  return SAMPLE_ROWS.map((cql) => parse(cql)).flatMap((insert) => {
    if (insert.kind !== 'insert' || insert.row.kind !== 'values' || insert.table.name !== name) return [];
    const { columns, values } = insert.row;
    const table = findTable(local.schema, insert.table, local.table.keyspace);
    const scope = { schema: local.schema, keyspace: table.keyspace, table: table.name, variables: [] };
    const cells = values.map((term, i): [string, Value] => {
      const column = findColumn(table, columns[i] ?? '');
      const value = evaluateTerm(prepareTerm(term, column, scope), {
        values: [],
        clock: { micros: () => 0n },
      });
      return [column.name, value === 'unset' ? null : value];
    });
    return [new Map(cells)];
  });
}

/** One line. Short values show their bytes too, so that the printer cannot hide a difference. */
export function describeAnswer(
  { error, columns, rows = [] }: Answer,
  types: readonly CqlType[],
  keyspace: string,
): string {
  const cell = (value: Value, type: CqlType | undefined): string => {
    if (value === null) return 'null';
    const hex = `0x${value.toString('hex')}`;
    try {
      const literal = type ? toLiteral(type, value) : hex;
      return value.length > 16 || type?.kind === 'text' || literal === hex ? literal : `${literal} ${hex}`;
    } catch (failure) {
      if (failure instanceof ValueError) return hex;
      throw failure;
    }
  };
  const text = error
    ? `${error.code}: ${comparableMessage(error.message)}`
    : `${columns?.join(', ')}: ${rows.map((row) => row.map((value, i) => cell(value, types[i])).join(', ')).join(' | ')}`;
  return withOneJsonName(text).replaceAll(keyspace, 'ks').replaceAll('\n', '\\n').trim();
}
