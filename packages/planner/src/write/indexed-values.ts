import { isMultiCell } from '@cql-explain/values/internal';
import type { Index, Table } from '../schema/index.ts';
import { allRows } from './combine-mutations.ts';
import type { Mutation } from './mutation.ts';

/** The values that a mutation puts into an index; for a map's entries, each key and value joined. */
export function indexedValues(table: Table, index: Index, mutation: Mutation): Buffer[] {
  const column = index.column === undefined ? undefined : table.columns.get(index.column);
  if (!column) return [];
  const { kind, name, position, type } = column;
  const keyed = kind === 'partition-key' || kind === 'clustering';
  return allRows(mutation).flatMap((row) => {
    if (keyed) {
      const adds =
        row.liveness || [...row.columns.values()].some(({ cells }) => cells.some(({ value }) => value));
      return (adds && (kind === 'clustering' ? row.clustering : mutation.partitionKey)[position]) || [];
    }
    return (row.columns.get(name)?.cells ?? []).flatMap(({ path, value }) => {
      if (!value || !path || !isMultiCell(type)) return value ?? [];
      if (index.target === 'entries') return Buffer.concat([path, value]);
      return index.target === 'keys' || type.kind === 'set' ? path : value;
    });
  });
}
