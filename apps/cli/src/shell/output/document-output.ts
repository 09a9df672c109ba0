import { leadingKeywords } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { type DataFormat, renderData } from '@cql-explain/report/internal';
import { typeToCql } from '@cql-explain/values/internal';
import { writeLines } from '../../terminal/write.ts';
import { cellData, type Data } from './cell-data.ts';
import { allRows, type Failure, type Job, type Output } from './output.ts';
import { shareable } from './shareable.ts';

interface RowsEntry {
  readonly version: 1;
  readonly statement: string;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly rows: readonly Data[];
}

interface ErrorEntry {
  readonly version: 1;
  readonly statement: string;
  readonly error: string;
  readonly report?: Report | undefined;
}

export function hasEntry(cql: string): boolean {
  return leadingKeywords(cql, 1)[0] !== 'USE';
}

/** One JSON, YAML or XML document: a statement's entry, or a list of them. */
export class DocumentOutput implements Output {
  readonly #format: DataFormat;
  readonly #shape: 'entry' | 'list';
  readonly #entries: (Report | RowsEntry | ErrorEntry)[] = [];

  constructor(format: DataFormat, shape: 'entry' | 'list') {
    this.#format = format;
    this.#shape = shape;
  }

  async show(job: Job): Promise<void> {
    const first = await job.send(job.cql);
    if (!hasEntry(job.cql)) return;
    const { columns, report } = first;
    this.#entries.push(
      report ?? {
        version: 1,
        statement: shareable(job.cql).statement,
        columns: columns.map(({ name, type }) => ({ name, type: typeToCql(type) })),
        rows: (await allRows(job, first)).map((row) =>
          Object.fromEntries(columns.map(({ name, type }, at) => [name, cellData(type, row[at] ?? null)])),
        ),
      },
    );
  }

  async failed({ cql }: Job, { message, report }: Failure): Promise<void> {
    const { statement, error } = shareable(cql);
    if (hasEntry(cql)) this.#entries.push({ version: 1, statement, error: error ?? message, report });
  }

  say(lines: readonly string[]): Promise<void> {
    return writeLines(process.stderr, lines);
  }

  async finish(): Promise<void> {
    const document = this.#shape === 'list' ? this.#entries : this.#entries[0];
    if (document) await writeLines(process.stdout, [renderData(document, this.#format)]);
  }
}
