// cqlsh's layouts. Names and cells are already safe for a terminal.
import type { Palette } from '../../terminal/colours.ts';
import { widthOf } from '../../terminal/width.ts';

export type Cells = readonly (readonly string[])[];

/** Columns only ever widen, so that the pages of one result stay in line where they can. */
export class Table {
  readonly #names: readonly string[];
  readonly #palette: Palette;
  #widths: readonly number[];

  constructor(names: readonly string[], palette: Palette) {
    this.#names = names;
    this.#palette = palette;
    this.#widths = names.map(widthOf);
  }

  lines(rows: Cells, withHeader: boolean): string[] {
    const widths = this.#widths.map((width, at) => Math.max(width, widest(rows.map((row) => row[at] ?? ''))));
    this.#widths = widths;
    const header = this.#names.map(
      (name, at) => this.#palette.colour('magenta', name) + gap(name, widths[at]),
    );
    return [
      ...(withHeader ? [` ${header.join(' | ')}`.trimEnd(), rule(widths)] : []),
      ...rows.map((row) => ` ${row.map((cell, at) => gap(cell, widths[at]) + cell).join(' | ')}`),
    ];
  }

  /** For EXPAND ON. `before` is the number of rows on earlier pages. */
  expandedLines(rows: Cells, before: number): string[] {
    const nameWidth = widest(this.#names);
    const line = rule([nameWidth, widest(rows.flat())]);
    return rows.flatMap((row, index) => [
      `@ Row ${before + index + 1}`,
      line,
      ...this.#names.map(
        (name, at) => ` ${this.#palette.colour('magenta', name)}${gap(name, nameWidth)} | ${row[at]}`,
      ),
      '',
    ]);
  }
}

/** Names down and then across, in as few lines as fit. */
export function inColumns(names: readonly string[], lineWidth: number): string[] {
  const width = widest(names) + 2;
  const height = Math.ceil(names.length / Math.max(1, Math.floor(lineWidth / width)));
  return Array.from({ length: height }, (_, line) =>
    names
      .filter((_, at) => at % height === line)
      .map((name) => name + gap(name, width))
      .join('')
      .trimEnd(),
  );
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
}

function gap(text: string, width = 0): string {
  return ' '.repeat(Math.max(0, width - widthOf(text)));
}

function rule(widths: readonly number[]): string {
  return `-${widths.map((width) => '-'.repeat(width)).join('-+-')}-`;
}
