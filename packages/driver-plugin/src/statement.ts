import { leadingKeywords } from '@cql-explain/grammar';
import type { ArrayOrObject, QueryOptions } from 'cassandra-driver';

/** One call of `execute`, `eachRow` or `stream`. */
export interface Statement {
  readonly query: string;
  readonly params: ArrayOrObject | undefined;
  readonly options: QueryOptions;
}

/** One call of `batch`. */
export interface Batch {
  readonly queries: readonly (string | { readonly query: string; readonly params?: ArrayOrObject })[];
  readonly options: QueryOptions;
}

export type Work = Statement | Batch;

/** Reads the driver's arguments, in which callbacks may stand where `params` and `options` would. */
export function statementOf([query, params, options]: readonly unknown[]): Statement {
  return { query: query as string, params: objectOf(params), options: objectOf(options) ?? {} };
}

export function batchOf([queries, options]: readonly unknown[]): Batch {
  return { queries: queries as Batch['queries'], options: objectOf(options) ?? {} };
}

function objectOf(argument: unknown): object | undefined {
  return typeof argument === 'object' && argument !== null ? argument : undefined;
}

export function pageAfter({ pageState }: { readonly pageState: string }, statement: Statement): Statement {
  return { ...statement, options: { ...statement.options, pageState } };
}

/** For explaining later: an application may fill the same array again for its next call. */
export function snapshotOf(work: Work): Work {
  const copy = (params: ArrayOrObject | undefined): ArrayOrObject | undefined =>
    Array.isArray(params) ? [...params] : params && { ...params };
  const options = { ...work.options };
  if ('query' in work) return { query: work.query, params: copy(work.params), options };
  const queries = work.queries.map((item) =>
    typeof item === 'string' ? item : { query: item.query, params: copy(item.params) },
  );
  return { queries, options };
}

export function textsOf(work: Work): string[] {
  return 'query' in work
    ? [work.query]
    : work.queries.map((item) => (typeof item === 'string' ? item : item.query));
}

const PLAINLY_ORDINARY = /^\s*[bdisu]/i;
const ABOUT_THE_GRANTS = /^(?:GRANT|REVOKE|LIST) EXECUTE (?:PERMISSION )?ON EXPLAIN\b/;
const KEYSPACE_CALLED_EXPLAIN = /\bON\s+EXPLAIN\s*\./i;

/** Whether it is an EXPLAIN, or about the right to one. Every statement of the application comes through here. */
export function isOwn(query: unknown): boolean {
  if (typeof query !== 'string' || PLAINLY_ORDINARY.test(query)) return false;
  const words = leadingKeywords(query, 5);
  return (
    words[0] === 'EXPLAIN' || (ABOUT_THE_GRANTS.test(words.join(' ')) && !KEYSPACE_CALLED_EXPLAIN.test(query))
  );
}

export function isExplainable(work: Work): boolean {
  return textsOf(work).every((text) =>
    /^(?:SELECT|INSERT|UPDATE|DELETE|BEGIN)$/.test(leadingKeywords(text, 1)[0] ?? ''),
  );
}
