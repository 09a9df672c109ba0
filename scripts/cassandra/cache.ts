import { homedir } from 'node:os';
import { join } from 'node:path';

/** Holds what the Cassandra tests download and build. It is outside the checkout, so clones share it. */
export function cacheFolder(...parts: string[]): string {
  const root =
    process.env.CQL_EXPLAIN_CACHE ??
    join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'cql-explain');
  return join(root, ...parts);
}
