import type { SelectStatement } from '@cql-explain/grammar';
import type { Value } from '@cql-explain/values';
import { encodeInet, encodeInt } from '@cql-explain/values/internal';

/** By column of the table: an address as text, or a port. */
type Shown = Readonly<Record<string, string | number>>;

/** Puts `shown` in place of what the rows hold, under any alias, and in the result of a SELECT JSON too. */
export function replaceCells(
  rows: readonly (readonly Value[])[],
  names: readonly string[],
  select: SelectStatement,
  shown: Shown,
): Value[][] {
  const shownAs = (name: string): string | number | undefined => {
    const column = sourceColumn(select, name);
    return Object.hasOwn(shown, column) ? shown[column] : undefined;
  };
  const inJson = (json: Buffer): Buffer =>
    Buffer.from(
      json.toString().replace(/"(\w+)": ("[^"]*"|\d+|null)/g, (entry, name: string) => {
        const value = shownAs(name);
        return value === undefined ? entry : `"${name}": ${JSON.stringify(value)}`;
      }),
    );
  return rows.map((row) =>
    row.map((cell, index) => {
      if (select.json) return cell && inJson(cell);
      const value = shownAs(names[index] ?? '');
      if (value === undefined) return cell;
      return typeof value === 'string' ? encodeInet(value) : encodeInt(value);
    }),
  );
}

/** The table's column behind a result's column; empty where that is an expression. */
function sourceColumn({ columns }: SelectStatement, name: string): string {
  const selector = columns === '*' ? undefined : columns.find(({ alias }) => alias === name)?.selector;
  if (selector === undefined) return name;
  return selector.kind === 'column' ? selector.name : '';
}
