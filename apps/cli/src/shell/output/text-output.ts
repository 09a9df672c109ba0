import type { Writable } from 'node:stream';
import { leadingKeywords } from '@cql-explain/grammar';
import { type Report, type ReportFormat, renderReport } from '@cql-explain/report';
import { renderText } from '@cql-explain/report/internal';
import type { Result } from '../../connection/index.ts';
import { type Palette, paletteFor } from '../../terminal/colours.ts';
import { writeLines } from '../../terminal/write.ts';
import { type CellStyle, cellText, escaped } from './cell-text.ts';
import { describeLines } from './describe-text.ts';
import { allRows, type Failure, type Job, type Output, pagesOf } from './output.ts';
import { Table } from './table.ts';

export interface TextOptions {
  readonly style: CellStyle;
  /** For reports whose statement names no FORMAT. */
  readonly format?: ReportFormat | undefined;
  /** Asks whether to show another page. Without it, all are shown. */
  readonly more?: (() => Promise<boolean>) | undefined;
}

/** Rows as a table, then the report. */
export class TextOutput implements Output {
  readonly #stream: Writable;
  readonly #palette: Palette;
  readonly #options: TextOptions;

  constructor(stream: Writable & { readonly isTTY?: boolean }, options: TextOptions) {
    this.#stream = stream;
    this.#palette = paletteFor(stream);
    this.#options = options;
  }

  async show(job: Job): Promise<void> {
    const first = await job.send(job.cql);
    const { columns, report, format } = first;
    if (/^DESC/.test(leadingKeywords(job.cql, 1).join())) {
      return this.say([...describeLines({ columns, rows: await allRows(job, first) }), '']);
    }
    if (columns.length > 0) await this.#showRows(job, first);
    if (report) await this.#showReport(report, format);
  }

  async failed(_: Job, { report }: Failure): Promise<void> {
    if (report) await this.#showReport(report, undefined);
  }

  say(lines: readonly string[]): Promise<void> {
    return writeLines(this.#stream, lines);
  }

  async finish(): Promise<void> {}

  async #showRows(job: Job, first: Result): Promise<void> {
    const { style, more } = this.#options;
    const { columns } = first;
    const table = new Table(
      columns.map(({ name }) => escaped(name)),
      this.#palette,
    );
    let count = 0;
    let whole = true;
    await this.say(['']);
    for await (const { rows, pagingState } of pagesOf(job, first)) {
      const cells = rows.map((row) => columns.map(({ type }, at) => cellText(type, row[at] ?? null, style)));
      const withHeader = count === 0 || more !== undefined;
      if (job.expand) await this.say(table.expandedLines(cells, count));
      else if (rows.length > 0) await this.say([...table.lines(cells, withHeader), ...(more ? [''] : [])]);
      count += rows.length;
      whole = pagingState === undefined;
      // An ANALYZE has read every page already. Showing them would read them once more.
      if (!whole && (first.report || (rows.length > 0 && more && !(await more())))) break;
    }
    const spaced = count > 0 && more !== undefined;
    const counted = `(${whole ? '' : 'the first '}${count} ${count === 1 ? 'row' : 'rows'})`;
    await this.say([
      ...(count === 0 ? table.lines([], true) : []),
      ...(spaced ? [] : ['']),
      ...(columns[0]?.name === '[applied]' ? [] : [counted]),
    ]);
  }

  #showReport(report: Report, own: ReportFormat | undefined): Promise<void> {
    const format = own ?? this.#options.format ?? 'text';
    // Nothing goes before a document, so that plain EXPLAIN (FORMAT XML) can be piped to a parser.
    return this.say(
      format === 'text' ? ['', renderText(report, this.#palette.paint), ''] : [renderReport(report, format)],
    );
  }
}
