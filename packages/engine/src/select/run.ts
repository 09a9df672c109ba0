import { decodeBigint } from '@cql-explain/values/internal';
import { until } from '../deadline.ts';
import { isClusterError } from '../errors.ts';
import { resultBytes } from '../result-bytes.ts';
import type { ClusterError, Session, SessionRequest, SessionResult } from '../session.ts';

/** One pass over a statement's pages. */
export interface Run {
  readonly firstPage: SessionResult | undefined;
  readonly pages: number;
  readonly rows: number;
  readonly bytes: number;
  /** The sum of the column that holds `count(*)`, where there is one. */
  readonly counted: number | undefined;
  /** The time spent waiting for the cluster. */
  readonly elapsedMs: number;
  /** One for each page asked for, a failed one included. */
  readonly traceIds: readonly (Buffer | undefined)[];
  readonly ending:
    | { readonly kind: 'finished' | 'out-of-time' | 'abandoned' }
    | { readonly kind: 'failed'; readonly error: ClusterError };
}

/** Times by `performance.now`. */
export interface Deadlines {
  /** No further page is asked for after this. */
  readonly lastPage: number;
  /** A page still under way is abandoned at this. The session must then not be used again. */
  readonly end: number;
}

/** Reads pages until the last, or until the time is up, and keeps only the first. */
export async function runPages(
  session: Session,
  request: SessionRequest,
  deadlines: Deadlines,
  countColumn?: number,
): Promise<Run> {
  const traceIds: (Buffer | undefined)[] = [];
  const totals = { pages: 0, rows: 0, bytes: 0, elapsedMs: 0 };
  let firstPage: SessionResult | undefined;
  let counted = 0;
  let pagingState: Buffer | undefined;
  let ending: Run['ending'] | undefined;

  while (ending === undefined) {
    const started = performance.now();
    const page = await until(
      deadlines.end,
      session.execute({ ...request, pagingState }).catch(keepClusterError),
    );
    totals.elapsedMs += performance.now() - started;
    if (page === undefined) {
      ending = { kind: 'abandoned' };
      break;
    }
    traceIds.push(page.traceId);
    if (isClusterError(page)) {
      ending = { kind: 'failed', error: page };
      break;
    }
    firstPage ??= page;
    totals.pages++;
    totals.rows += page.rows.length;
    totals.bytes += resultBytes(page);
    if (countColumn !== undefined) counted += columnSum(page, countColumn);
    pagingState = page.pagingState;
    if (pagingState === undefined) ending = { kind: 'finished' };
    else if (performance.now() >= deadlines.lastPage) ending = { kind: 'out-of-time' };
  }
  return { ...totals, firstPage, counted: countColumn === undefined ? undefined : counted, traceIds, ending };
}

function keepClusterError(error: unknown): ClusterError {
  if (isClusterError(error)) return error;
  throw error;
}

function columnSum({ rows }: SessionResult, column: number): number {
  return rows.reduce((sum, row) => {
    const value = row[column];
    return value ? sum + Number(decodeBigint(value)) : sum;
  }, 0);
}
