import type { Column, Table } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { quoteName } from '@cql-explain/values/internal';
import { literalsOf } from './literals.ts';
import type { Random } from './random.ts';

/** The literals that were written for one row, by column name. */
export type RowLiterals = ReadonlyMap<string, string>;

export interface GeneratedData {
  readonly statements: readonly string[];
  /** For aiming conditions. Some of these rows were later overwritten or deleted. */
  readonly rows: readonly RowLiterals[];
}

/** A literal for a column. Key columns take fewer values, so that partitions and slices hold several rows. */
export function literalFor(random: Random, table: Table, column: Column): string {
  if (column.kind !== 'partition-key') return random.pick(literalsOf(column.type));
  const count = table.partitionKey.length > 1 ? 2 : 4;
  return random.pick(keyLiterals(column.type).slice(0, table.clustering.length > 0 ? count : undefined));
}

function keyLiterals(type: CqlType): string[] {
  return literalsOf(type).filter((literal) => literal !== "''" && literal !== '0x');
}

/** Writes with fixed timestamps: rows with gaps and overwrites, static rows alone, and a few deletes. */
export function generateData(random: Random, table: Table, count: number): GeneratedData {
  const { partitionKey, clustering, staticColumns, regularColumns } = table;
  const key = [...partitionKey, ...clustering];
  const rows: RowLiterals[] = [];
  const statements: string[] = [];
  const rowOf = (columns: readonly Column[]): Map<string, string> =>
    new Map(columns.map((column) => [column.name, literalFor(random, table, column)]));
  const using = (): string => `USING TIMESTAMP ${1000 + statements.length}`;
  const where = (row: RowLiterals, columns: readonly Column[]): string =>
    columns.map(({ name }) => `${quoteName(name)} = ${row.get(name)}`).join(' AND ');
  const insert = (row: RowLiterals): string =>
    `INSERT INTO ${table.name} (${[...row.keys()].map(quoteName).join(', ')}) VALUES (${[...row.values()].join(', ')}) ${using()}`;

  for (let number = 0; number < count; number++) {
    const written = [
      ...staticColumns.filter(() => random.chance(0.2)),
      ...regularColumns.filter(() => random.chance(0.8)),
    ];
    const row = rowOf([...key, ...written]);
    // Under ANN, equal vectors tie, and Cassandra can miss a vector that was added to an existing row.
    const overwrites = rows.some((earlier) => where(earlier, key) === where(row, key));
    for (const { name, type } of written) {
      const literal = type.kind === 'vector' ? literalsOf(type)[number] : undefined;
      if (literal && overwrites) row.delete(name);
      else if (literal) row.set(name, literal);
    }
    rows.push(row);
    if (!table.counter) statements.push(insert(row));
    else if (written.some(({ kind }) => kind === 'regular')) {
      const additions = written.map(({ name }) => `${name} = ${name} + ${row.get(name)}`);
      statements.push(`UPDATE ${table.name} SET ${additions.join(', ')} WHERE ${where(row, key)}`);
    }
  }
  if (table.counter) return { statements, rows };

  for (const row of random.some(rows, 2, 4)) {
    const columns = key.slice(0, random.int(Math.min(partitionKey.length + 1, key.length), key.length));
    statements.push(`DELETE FROM ${table.name} ${using()} WHERE ${where(row, columns)}`);
  }
  if (random.chance(0.3))
    statements.push(`DELETE FROM ${table.name} ${using()} WHERE ${where(random.pick(rows), partitionKey)}`);
  const staticOnly = rowOf([...partitionKey, ...staticColumns]);
  for (const { name, type } of partitionKey.slice(-1)) staticOnly.set(name, keyLiterals(type).at(-1) ?? '');
  if (
    staticColumns.length > 0 &&
    !rows.some((row) => where(row, partitionKey) === where(staticOnly, partitionKey))
  ) {
    rows.push(staticOnly);
    statements.push(insert(staticOnly));
  }
  return { statements, rows };
}
