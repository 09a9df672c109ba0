import type { SampledRow } from '@cql-explain/cost-model/internal';
import { numberLine } from '../number-line.ts';
import { ascends, type Stretch } from '../stretch.ts';
import type { TableReader } from '../table-reader.ts';

/** The rows of one partition that share a value of a stretch's column. */
export interface Group {
  readonly value: Buffer;
  /** Its first rows, or all of them. */
  readonly rows: readonly SampledRow[];
  readonly whole: boolean;
}

/** Where a row lies inside its group, rising in the order of reading. */
type InnerPosition = (row: SampledRow) => number;

/** Whether further clustering columns follow the stretch's, so that its values can repeat. */
export function canRepeat({ table }: TableReader, { prefix }: Stretch): boolean {
  return prefix.length < table.clustering.length - 1;
}

/** Splits consecutive rows. `cutOff` says that a limit ended them, perhaps inside the last group. */
export function groupsIn(
  reader: TableReader,
  { prefix }: Stretch,
  rows: readonly SampledRow[],
  cutOff: boolean,
): Group[] {
  const found: { value: Buffer; rows: SampledRow[] }[] = [];
  for (const row of rows) {
    const value = reader.clusteringValue(row, prefix.length);
    const last = found.at(-1);
    if (value === null) continue;
    if (last?.value.equals(value)) last.rows.push(row);
    else found.push({ value, rows: [row] });
  }
  return found.map((group, index) => ({ ...group, whole: !cutOff || index < found.length - 1 }));
}

/** The size of the group around a typical row. */
export function typicalSize(groups: readonly Group[]): number {
  const rows = groups.reduce((sum, group) => sum + group.rows.length, 0);
  return groups.reduce((sum, group) => sum + group.rows.length ** 2, 0) / Math.max(1, rows);
}

export function inside({ prefix, reversed }: Stretch, value: Buffer): Stretch {
  return { prefix: [...prefix, value], reversed };
}

/** Undefined where the column after the stretch's has no number line. */
export function innerPositions(
  reader: TableReader,
  stretch: Stretch,
  examples: readonly SampledRow[],
): InnerPosition | undefined {
  const depth = stretch.prefix.length + 1;
  const type = reader.table.clustering[depth]?.type;
  const values = examples.flatMap((row) => reader.clusteringValue(row, depth) ?? []);
  const line = type && numberLine(type, values);
  const sign = ascends(reader.table, inside(stretch, Buffer.alloc(0))) ? 1 : -1;
  return (
    line &&
    ((row): number => {
      const value = reader.clusteringValue(row, depth);
      return value ? sign * line.position(value) : 0;
    })
  );
}

export function lengthOf(rows: readonly SampledRow[], position: InnerPosition): number {
  const [first, last] = [rows[0], rows.at(-1)];
  return first && last ? position(last) - position(first) : 0;
}
