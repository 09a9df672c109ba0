import { type Keyspace, keyspaceQueries, readKeyspace } from '@cql-explain/planner/internal';
import type { Response, RowsMessage } from '@cql-explain/protocol';
import type { Value } from '@cql-explain/values';
import { decodeText, toLiteral, typeToCql } from '@cql-explain/values/internal';
import { rowsOf, type Session } from './session.ts';

/** Table ids and drop times are made afresh on each cluster; the tests give old ones where they matter. */
function steady(text: string): string {
  return text
    .replace(/[\da-f]{8}-[\da-f]{4}-[14][\da-f]{3}-[\da-f]{4}-[\da-f]{12}/g, '<id>')
    .replace(/TIMESTAMP \d{16}/g, 'TIMESTAMP <now>')
    .replace(/'20\d\d-\d\d-\d\d[ T][\d:.]+Z?'/g, '<now>');
}

function rowLines({ columns, rows }: RowsMessage): string[] {
  if (typeof columns === 'number') return [];
  return [
    columns.map(({ name, type }) => `${name} ${typeToCql(type)}`).join(' | '),
    ...rows.map((row) =>
      columns
        .map(({ type }, at) => {
          const value = row[at] ?? null;
          return value && type.kind === 'text' ? decodeText(value) : toLiteral(type, value);
        })
        .join(' | '),
    ),
  ];
}

/** A response as lines of text. Without `wording`, an error is just its code. */
export function responseLines({ message, warnings = [] }: Response, wording: boolean): string[] {
  const lines = (): string[] => {
    if (message.kind === 'error') return [wording ? `${message.code}: ${message.text}` : message.code];
    if (message.kind === 'rows') return rowLines(message);
    if (message.kind !== 'schema-change') return [message.kind];
    const name = 'name' in message ? `.${message.name}` : '';
    const types = 'argumentTypes' in message ? `(${message.argumentTypes.join(', ')})` : '';
    return [`${message.change} ${message.target} ${message.keyspace}${name}${types}`];
  };
  // A node that other tests have filled warns of its many tables.
  const own = warnings.filter((warning) => message.kind !== 'error' && !warning.startsWith('Guardrail'));
  return steady([...lines(), ...own.map((warning) => `warning: ${warning}`)].join('\n')).split('\n');
}

export async function describedLines(session: Pick<Session, 'run'>, keyspace: string): Promise<string[]> {
  const { message } = await session.run(`DESCRIBE KEYSPACE "${keyspace}" WITH INTERNALS`);
  if (message.kind !== 'rows') return [];
  return message.rows.flatMap((row) => droppedInOrder(steady(row[3]?.toString() ?? '').split('\n')));
}

/** Cassandra lists a table's dropped columns in the order of a hash table. */
function droppedInOrder(lines: readonly string[]): string[] {
  const names = lines.flatMap((line) => /^ALTER TABLE \S+ DROP (.+) USING/.exec(line)?.[1] ?? []);
  const isDropped = (line: string) =>
    line.startsWith('ALTER ') || names.some((name) => line.startsWith(`    ${name} `));
  const dropped = lines
    .filter(isDropped)
    .map((line) => line.replace(/,$/, ''))
    .sort();
  return lines.map((line) => (isDropped(line) ? (dropped.shift() ?? '') : line));
}

/** A keyspace's rows of `system_schema`, as text and as the model that they give. */
export async function catalogOf(
  session: Session,
  name: string,
): Promise<{ lines: string[]; keyspace: Keyspace | undefined }> {
  const results = await Promise.all(
    keyspaceQueries(name).map(({ cql, values }) => rowsOf(session, cql, { values })),
  );
  const keyspace = readKeyspace(name, results);
  // Cassandra leaves the masks of dropped tables and columns behind.
  const isCurrent = ([, table, column]: readonly Value[]) =>
    keyspace?.tables.get(String(table))?.columns.has(String(column));
  const current = results.map((result) =>
    result.columns[0]?.table === 'column_masks' ? { ...result, rows: result.rows.filter(isCurrent) } : result,
  );
  return { lines: current.flatMap(rowLines).map(steady), keyspace };
}

/** The model without what a cluster makes up itself, and in one order. */
export function comparable(keyspace: Keyspace | undefined) {
  const sorted = <Item extends Keyspace['functions' | 'aggregates'][number]>(items: readonly Item[]) =>
    new Map(items.map((item) => [`${item.name}(${item.argumentTypes.map(typeToCql)})`, item]));
  return (
    keyspace && {
      ...keyspace,
      functions: sorted(keyspace.functions),
      aggregates: sorted(keyspace.aggregates),
      tables: new Map(
        [...keyspace.tables].map(([name, table]) => [
          name,
          {
            ...table,
            id: '',
            columns: [...table.columns],
            // A node without CDC does not store the option.
            options: { ...table.options, cdc: false },
            droppedColumns: new Map(
              [...table.droppedColumns].map(([key, column]) => [
                key,
                { ...column, mask: undefined, droppedAt: 0n },
              ]),
            ),
          },
        ]),
      ),
    }
  );
}
