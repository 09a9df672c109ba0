import type { Session, SessionResult } from '@cql-explain/engine';

/** How far an EXPLAIN ANALYZE has read. Only an engine in this process can tell. */
export interface Progress {
  /** A SELECT is read twice: for its time, and with tracing for its counts. */
  readonly traced: boolean;
  readonly pages: number;
  readonly rows: number;
}

/** Counts the pages of `subject` as they pass, and none of the engine's other reads. */
export function withProgress(session: Session, subject: string, tell: (progress: Progress) => void): Session {
  let soFar = { pages: 0, rows: 0 };
  return {
    async execute(request): Promise<SessionResult> {
      const result = await session.execute(request);
      if (request.cql === subject && result.columns.length > 0) {
        const before = request.pagingState ? soFar : { pages: 0, rows: 0 };
        soFar = { pages: before.pages + 1, rows: before.rows + result.rows.length };
        tell({ ...soFar, traced: request.tracing ?? false });
      }
      return result;
    },
  };
}
