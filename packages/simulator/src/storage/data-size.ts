import type { Row } from '@cql-explain/planner/internal';

export function byteLength(values: readonly Buffer[]): number {
  return values.reduce((sum, value) => sum + value.length, 0);
}

/** The bytes of the rows' clusterings and values, without any storage format around them. */
export function dataSize(rows: Iterable<Row | null | undefined>): number {
  let bytes = 0;
  for (const row of rows) {
    if (!row) continue;
    bytes += byteLength(row.clustering);
    for (const { cells } of row.columns.values()) {
      for (const { path, value } of cells) bytes += (path?.length ?? 0) + (value?.length ?? 0);
    }
  }
  return bytes;
}
