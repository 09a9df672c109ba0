import type { ExplainRequest } from '@cql-explain/engine';
import type { Consistency } from '@cql-explain/values';
import { CONSISTENCIES } from '@cql-explain/values/internal';
import cassandra, { type ClientOptions, type QueryOptions } from 'cassandra-driver';

const { ArgumentError } = cassandra.errors;

/** What the driver would put in the request: the call's options, then its profile's, then the client's. */
export function requestOptions(
  options: QueryOptions,
  { profiles = [], queryOptions: defaults = {} }: ClientOptions,
): Omit<ExplainRequest, 'cql' | 'values'> {
  const { executionProfile, pageState, timestamp } = options;
  const wanted = executionProfile || 'default';
  const profile = typeof wanted === 'string' ? profiles.find(({ name }) => name === wanted) : wanted;
  if (!profile && wanted !== 'default') throw new ArgumentError(`Execution profile "${wanted}" not found`);
  const serial = options.serialConsistency ?? profile?.serialConsistency ?? defaults.serialConsistency;
  const fetchSize = options.fetchSize ?? defaults.fetchSize ?? 0;
  return {
    consistency: levelOf(options.consistency ?? profile?.consistency ?? defaults.consistency, 'consistency'),
    serialConsistency: serial ? levelOf(serial, 'serialConsistency') : undefined,
    pageSize: fetchSize > 0 ? fetchSize : undefined,
    pagingState: typeof pageState === 'string' ? Buffer.from(pageState, 'hex') : (pageState ?? undefined),
    timestamp: timestamp === undefined || timestamp === null ? undefined : BigInt(timestamp.toString()),
  };
}

function levelOf(level: number | undefined, option: string): Consistency {
  const name = CONSISTENCIES[level ?? cassandra.types.consistencies.localOne];
  if (name === undefined)
    throw new ArgumentError(`The option "${option}" is not a consistency level: ${level}`);
  return name;
}
