import { markersOf, parse, splitScript } from '@cql-explain/grammar';
import cassandra, { type ArrayOrObject, type QueryOptions } from 'cassandra-driver';
import { inMarkerOrder } from './in-process/bound-values.ts';
import type { Batch, Statement } from './statement.ts';

const { ArgumentError } = cassandra.errors;

/** EXPLAIN takes text, so a batch of the protocol becomes `BEGIN BATCH`, with all its values in one list. */
export async function batchAsStatement(
  { queries, options }: Batch,
  defaults: QueryOptions,
  markerNames: (query: string) => Promise<string[]>,
): Promise<Statement> {
  if (!Array.isArray(queries) || queries.length === 0)
    throw new ArgumentError('A batch needs a list of queries');
  const texts: string[] = [];
  const values: unknown[][] = [];
  const hints: unknown[][] = [];
  for (const [index, item] of queries.entries()) {
    const { query, params }: { query?: unknown; params?: ArrayOrObject } =
      typeof item === 'string' ? { query: item } : (item ?? {});
    const [only, another] = typeof query === 'string' ? splitScript(query) : [];
    if (!only || another) throw new ArgumentError(`Invalid query at index ${index}`);
    const own =
      !params || Array.isArray(params) ? (params ?? []) : inMarkerOrder(params, await markerNames(only.text));
    // In one list, a value too many here would go to a marker of the next statement.
    const markers = markersOf(parse(only.text)).length;
    if (own.length !== markers) {
      throw new ArgumentError(`The query at index ${index} has ${markers} markers but ${own.length} values`);
    }
    texts.push(only.text);
    values.push(own);
    hints.push(own.map((_, at) => options.hints?.[index]?.[at]));
  }
  const logged = options.logged ?? defaults.logged ?? true;
  const type = options.counter ? 'COUNTER ' : logged ? '' : 'UNLOGGED ';
  return {
    query: `BEGIN ${type}BATCH ${texts.join('; ')}; APPLY BATCH`,
    params: values.flat(),
    options: { ...options, hints: hints.flat() as string[] },
  };
}
