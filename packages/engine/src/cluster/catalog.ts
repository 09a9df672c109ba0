import {
  type Keyspace,
  keyspaceQueries,
  readKeyspace,
  type Schema,
  type SchemaQuery,
} from '@cql-explain/planner/internal';
import { LRUCache } from 'lru-cache';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import type { Session, SessionResult } from '../session.ts';
import { readRecords } from './records.ts';
import { readTopology, type Topology } from './topology.ts';

export interface ClusterView extends Topology {
  /** Only the keyspaces that the statement names. */
  readonly schema: Schema;
}

const TOPOLOGY_LIFETIME_MS = 10_000;

/** Remembers schema and ring. Every role may read both, so callers share them. */
export class Catalog {
  readonly #keyspaces = new LRUCache<string, Keyspace>({ max: 256 });
  readonly #topologies = new LRUCache<string, Topology>({ max: 64, ttl: TOPOLOGY_LIFETIME_MS });

  /** Asks for the schema version every time, so that a change shows in the very next EXPLAIN. */
  async view(session: Session, keyspaceNames: Iterable<string>): Promise<ClusterView> {
    const [local] = await readRecords(
      session,
      "SELECT host_id, schema_version FROM system.local WHERE key = 'local'",
    );
    const hostId = local?.get('host_id')?.toString('hex') ?? '';
    const version = local?.get('schema_version')?.toString('hex');

    const topology = this.#topologies.get(hostId) ?? (await readTopology(session));
    if (!this.#topologies.has(hostId)) this.#topologies.set(hostId, topology);

    const keyspaces = new Map<string, Keyspace>();
    for (const name of keyspaceNames) {
      const key = `${version} ${name}`;
      const keyspace = this.#keyspaces.get(key) ?? (await loadKeyspace(session, name));
      if (keyspace === undefined) continue;
      keyspaces.set(name, keyspace);
      if (version !== undefined) this.#keyspaces.set(key, keyspace);
    }
    return { ...topology, schema: { keyspaces } };
  }
}

async function loadKeyspace(session: Session, name: string): Promise<Keyspace | undefined> {
  const results: (SessionResult | undefined)[] = [];
  for (const query of keyspaceQueries(name)) results.push(await runSchemaQuery(session, query));
  return readKeyspace(name, results);
}

async function runSchemaQuery(
  session: Session,
  { cql, values, optional }: SchemaQuery,
): Promise<SessionResult | undefined> {
  try {
    return await session.execute({ cql, values, consistency: 'ONE' });
  } catch (error) {
    if (optional && isClusterError(error, ERROR_CODE.invalid, ERROR_CODE.unauthorized)) return undefined;
    throw error;
  }
}
