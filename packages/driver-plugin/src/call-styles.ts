// The driver's three ways to take a result, over a function that fetches one page.
import { Readable } from 'node:stream';
import type { ExplainResult, ExplainStream, RowCallback } from './api.ts';
import { pageAfter, type Statement, statementOf } from './statement.ts';

export type Run = (statement: Statement) => Promise<ExplainResult>;
export type Callback = (error: unknown, result?: ExplainResult) => void;

export function isFunction(argument: unknown): argument is (...args: unknown[]) => unknown {
  return typeof argument === 'function';
}

/** Outside the promise, so that what a callback throws is an uncaught exception, as with the driver. */
function settle(pending: Promise<ExplainResult>, callback: Callback): void {
  pending.then(
    (result) => process.nextTick(callback, null, result),
    (error: unknown) => process.nextTick(callback, error),
  );
}

/** The promise, or nothing if the arguments hold a callback. */
export function promiseOrCallback(
  pending: Promise<ExplainResult>,
  args: readonly unknown[],
): Promise<ExplainResult> | undefined {
  const callback = args.findLast(isFunction) as Callback | undefined;
  if (!callback) return pending;
  settle(pending, callback);
  return undefined;
}

export function eachRow(run: Run, args: readonly unknown[], autoPageByDefault: boolean | undefined): void {
  const [onRow, callback] = args.filter(isFunction) as [RowCallback?, Callback?];
  if (!onRow) throw new TypeError('eachRow needs a function to call with each row');
  const statement = statementOf(args);
  let rowLength = 0;
  let explain: ExplainResult['explain'];

  function onPage(error: unknown, page?: ExplainResult): void {
    if (!page) {
      callback?.(error);
      return;
    }
    for (const [index, row] of (page.rows ?? []).entries()) onRow?.(index, row);
    rowLength += page.rows?.length ?? 0;
    explain ??= page.explain;
    const nextPage = page.pageState ? (): void => settle(run(pageAfter(page, statement)), onPage) : undefined;
    if (nextPage && (statement.options.autoPage ?? autoPageByDefault)) nextPage();
    else
      callback?.(null, Object.assign(page, { rows: undefined, rowLength, nextPage }, explain && { explain }));
  }
  settle(run(statement), onPage);
}

/** Sends the statement at once, and asks for each later page when the reader wants more. */
export function stream(run: Run, args: readonly unknown[]): ExplainStream {
  const callback = args.findLast(isFunction) as Callback | undefined;
  const statement = statementOf(args);
  let waiting: Statement | undefined;
  const rows: ExplainStream = new Readable({
    objectMode: true,
    read(): void {
      if (waiting) settle(run(waiting), onPage);
      waiting = undefined;
    },
  });

  function onPage(error: unknown, page?: ExplainResult): void {
    if (!page) {
      // As in the driver, 'end' follows 'error'.
      rows.emit('error', error);
    } else {
      rows.explain ??= page.explain;
      // Before the rows, since pushing one may call `read`.
      if (page.pageState && page.rows.length > 0) waiting = pageAfter(page, statement);
      for (const row of page.rows ?? []) rows.push(row);
    }
    if (!page?.pageState) {
      rows.push(null);
      callback?.(error);
    } else if (page.rows.length === 0 && !rows.destroyed) {
      // With nothing pushed, `read` is not called again.
      settle(run(pageAfter(page, statement)), onPage);
    }
  }
  settle(run(statement), onPage);
  return rows;
}
