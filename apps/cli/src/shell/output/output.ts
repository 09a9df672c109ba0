import type { Report } from '@cql-explain/report';
import type { SourcePosition } from '@cql-explain/report/internal';
import type { Result } from '../../connection/index.ts';

/** One statement on its way to the cluster. The output decides what to send, and how many pages to read. */
export interface Job {
  readonly cql: string;
  /** Where it stands in a file. */
  readonly position?: SourcePosition | undefined;
  readonly expand: boolean;
  send(cql: string, pagingState?: Buffer): Promise<Result>;
}

export interface Failure {
  readonly message: string;
  readonly report?: Report | undefined;
}

/** What `--format` chooses. Errors and warnings go to standard error whichever it is. */
export interface Output {
  show(job: Job): Promise<void>;
  /** The job failed, and its error has been printed. */
  failed(job: Job, failure: Failure): Promise<void>;
  /** Text that is no statement's result, such as the answer to CONSISTENCY. It is safe for a terminal. */
  say(lines: readonly string[]): Promise<void>;
  finish(): Promise<void>;
}

export async function* pagesOf({ cql, send }: Job, first: Result): AsyncGenerator<Result> {
  for (let page = first; ; page = await send(cql, page.pagingState)) {
    yield page;
    if (page.pagingState === undefined) return;
  }
}

export async function allRows(job: Job, first: Result): Promise<Result['rows']> {
  const pages: Result['rows'][] = [];
  for await (const { rows } of pagesOf(job, first)) pages.push(rows);
  return pages.flat();
}
