import { CqlSyntaxError, parse } from '@cql-explain/grammar';
import {
  evaluateSelection,
  evaluateTerm,
  findColumn,
  findTable,
  prepareSelection,
  prepareTerm,
  type Schema,
  type SelectedRow,
  StatementError,
  schemaFromCql,
  type Table,
  type Variable,
} from '@cql-explain/planner/internal';
import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import {
  encodeInt,
  isMultiCell,
  NATIVE,
  quoteName,
  unpackElements,
  unpackEntries,
  unpackFields,
} from '@cql-explain/values/internal';
import { describeColumn, type Outcome } from '../differential/connection.ts';

const NATIVE_COLUMNS = Object.keys(NATIVE)
  .filter((name) => name !== 'counter')
  .map((name) => `c_${name} ${name}`);

export const SCHEMA = [
  'CREATE TYPE place (name text, "Zip" int, tags frozen<set<text>>)',
  `CREATE TABLE t (k int, c int, ${NATIVE_COLUMNS.join(', ')},
     fl frozen<list<int>>, fs frozen<set<text>>, fm frozen<map<int, text>>, fu frozen<place>,
     fd frozen<list<decimal>>, tu tuple<int, text, double>, v vector<float, 3>, vt vector<text, 2>,
     deep frozen<map<frozen<tuple<int, boolean>>, frozen<list<frozen<set<timestamp>>>>>>,
     l list<double>, s set<int>, m map<text, bigint>, u place, "Mixed Case" int, PRIMARY KEY (k, c))`,
  'CREATE TABLE counts (k int, c int, n counter, PRIMARY KEY (k, c))',
  'CREATE TABLE masked (k int PRIMARY KEY, name text MASKED WITH mask_inner(1, null), age int MASKED WITH DEFAULT)',
  'CREATE TABLE reversed (k int, c frozen<set<int>>, PRIMARY KEY (k, c)) WITH CLUSTERING ORDER BY (c DESC)',
  'CREATE TABLE by_blob (k blob PRIMARY KEY)',
  'CREATE TABLE by_pair (a blob, b blob, PRIMARY KEY ((a, b)))',
];

/** Every row is written at this time, with no TTL. */
export const WRITE_TIME = 1234n;

export type Row = ReadonlyMap<string, Value>;

/** What Cassandra and this project must agree on. */
export interface Answer {
  readonly error?: { readonly code: string; readonly message: string } | undefined;
  readonly variables?: readonly string[] | undefined;
  readonly columns?: readonly string[];
  readonly rows?: readonly (readonly Value[])[];
  readonly types?: readonly CqlType[];
}

export function insertOf(column: string, term: string, key = 0): string {
  return `INSERT INTO t (k, c, ${quoteName(column)}) VALUES (${key}, 0, ${term})`;
}

export function answerOf({ error, prepared, columns, pages }: Outcome): Answer {
  return error ? { error } : { variables: prepared?.variables ?? [], columns, rows: pages.flat() };
}

/** Answers a SELECT from the given rows, or an INSERT with the value of its last column. */
export class Local {
  readonly schema: Schema;
  readonly table: Table;
  readonly #keyspace: string;

  constructor(keyspace: string) {
    this.#keyspace = keyspace;
    this.schema = schemaFromCql(SCHEMA.join(';'), keyspace);
    this.table = findTable(this.schema, { name: 't' }, keyspace);
  }

  answer(cql: string, values: readonly BoundValue[], rows: readonly Row[]): Answer {
    try {
      return this.#run(cql, values, rows);
    } catch (error) {
      if (error instanceof CqlSyntaxError) return { error: { code: 'syntax-error', message: '' } };
      if (error instanceof StatementError) return { error: { code: error.code, message: error.message } };
      throw new Error(cql, { cause: error });
    }
  }

  variablesOf(cql: string): readonly Variable[] {
    const variables: Variable[] = [];
    try {
      this.#run(cql, [], [], variables);
    } catch (error) {
      if (!(error instanceof StatementError || error instanceof CqlSyntaxError))
        throw new Error(cql, { cause: error });
    }
    return variables;
  }

  #run(cql: string, values: readonly BoundValue[], rows: readonly Row[], variables: Variable[] = []): Answer {
    const statement = parse(cql);
    if (statement.kind !== 'select' && statement.kind !== 'insert')
      throw new Error('Not a SELECT or an INSERT');
    const table = findTable(this.schema, statement.table, this.#keyspace);
    const scope = { schema: this.schema, keyspace: table.keyspace, table: table.name, variables };
    const bindings = { values, clock: { micros: () => 0n } };
    const answer = (columns: readonly { name: string; type: CqlType }[], result: Value[][]): Answer => ({
      variables: variables.map(describeColumn),
      columns: columns.map(describeColumn),
      types: columns.map((column) => column.type),
      rows: result,
    });
    if (statement.kind === 'insert') {
      if (statement.row.kind === 'json') throw new Error('No VALUES');
      const [name, term] = [statement.row.columns.at(-1), statement.row.values.at(-1)];
      if (!name || !term) throw new Error('No value');
      const column = findColumn(table, name);
      const value = evaluateTerm(prepareTerm(term, column, scope), bindings);
      return answer([column], [[value === 'unset' ? null : value]]);
    }
    const selection = prepareSelection(statement, table, scope);
    // The superuser sees through masks.
    const groups = selection.isAggregate ? [rows] : rows.map((row) => [row]);
    return answer(
      selection.columns,
      groups.map((group) => evaluateSelection(selection, group.map(selectedRow), bindings, { unmask: true })),
    );
  }
}

function selectedRow(row: Row): SelectedRow {
  return {
    value: ({ name }) => row.get(name) ?? null,
    cells: ({ name, type }) =>
      cellPaths(type, row.get(name) ?? null).map((path) => ({ path, timestamp: WRITE_TIME, ttl: null })),
  };
}

function cellPaths(type: CqlType, value: Value): Value[] {
  if (value === null) return [];
  if (!isMultiCell(type)) return [null];
  if (type.kind === 'udt')
    return unpackFields(value).flatMap((field, i) => (field ? [encodeInt(i).subarray(2)] : []));
  return type.kind === 'map' ? unpackEntries(value).map(([key]) => key) : unpackElements(value);
}

/**
 * Leaves out what comes from Java's libraries and not from Cassandra: the hash order of
 * overloads and UDT fields, and the wording of its JSON parser and its casts.
 */
export function comparableMessage(message: string): string {
  return withOneJsonName(message)
    .replace(/(?<=Unexpected receiver type ')(\w*int|float|double|decimal|counter)'/, "number'")
    .replace(/\{(name|zip|Zip|tags): .*\}/s, '{…}')
    .replace(/(?<=blob representation: )(class java|Expected a string).*/s, 'not a string')

    .replace(/(?<=signatures: )(.*)(?=\)(: use type casts to disambiguate)?$)/s, (list) =>
      list
        .split(/, (?=system\.)/)
        .sort()
        .join(', '),
    )
    .replace(
      /^execution of 'system\.from_?json\[text\]' failed: |^org\.apache\.cassandra\.serializers\.MarshalException: /,
      '',
    )
    .replace(/(Error decoding JSON string|Could not decode JSON string).*/s, 'Not JSON');
}

/** Until it restarts, Cassandra keeps whichever of the two names was first used for a type. */
export function withOneJsonName(text: string): string {
  return text.replaceAll('system.tojson', 'system.to_json');
}
