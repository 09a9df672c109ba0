import type { Value } from '@cql-explain/values';
import {
  decodeBoolean,
  decodeInt,
  decodeText,
  unpackElements,
  unpackEntries,
} from '@cql-explain/values/internal';
import type { SchemaQueryResult } from './source.ts';

/** A row of a schema table. A column that this version of Cassandra lacks reads as a null does. */
export class CatalogRow {
  readonly #positions: ReadonlyMap<string, number>;
  readonly #values: readonly Value[];

  private constructor(positions: ReadonlyMap<string, number>, values: readonly Value[]) {
    this.#positions = positions;
    this.#values = values;
  }

  static all(result: SchemaQueryResult | undefined): CatalogRow[] {
    const positions = new Map(result?.columns.map((column, at) => [column.name, at]));
    return result?.rows.map((values) => new CatalogRow(positions, values)) ?? [];
  }

  read<Item>(column: string, decode: (bytes: Buffer) => Item): Item | undefined {
    const bytes = this.#values[this.#positions.get(column) ?? -1];
    return bytes ? decode(bytes) : undefined;
  }

  text(column: string): string {
    return this.read(column, decodeText) ?? '';
  }

  integer(column: string): number | undefined {
    return this.read(column, decodeInt);
  }

  boolean(column: string): boolean | undefined {
    return this.read(column, decodeBoolean);
  }

  texts(column: string): string[] {
    return this.read(column, unpackElements)?.map(decodeText) ?? [];
  }

  map<Item>(column: string, decode: (bytes: Buffer) => Item): Map<string, Item> | undefined {
    const entries = this.read(column, unpackEntries);
    return entries && new Map(entries.map(([key, value]) => [decodeText(key), decode(value)]));
  }
}

export function groupByTable(rows: readonly CatalogRow[]): (table: string) => CatalogRow[] {
  const groups = new Map<string, CatalogRow[]>();
  for (const row of rows) {
    const name = row.text('table_name');
    const group = groups.get(name);
    if (group) group.push(row);
    else groups.set(name, [row]);
  }
  return (table) => groups.get(table) ?? [];
}
