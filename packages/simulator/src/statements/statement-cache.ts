import { createHash } from 'node:crypto';
import { type CassandraStatement, parseCassandra } from '@cql-explain/grammar';
import { type Schema, StatementError } from '@cql-explain/planner/internal';
import type { ColumnSpec } from '@cql-explain/protocol';
import { typeToClassName } from '@cql-explain/values/internal';
import { LRUCache } from 'lru-cache';
import type { Cluster } from '../cluster/cluster.ts';
import { RequestError } from '../contracts/index.ts';
import { prepareStatement } from './dispatch.ts';
import type { Runnable } from './request.ts';

const MAX_PREPARED = 10_000;
const MAX_PREPARED_CHARACTERS = 32 << 20;
const MAX_PARSED = 500;
const MAX_PARSED_CHARACTERS = 1 << 20;

/** A statement, checked against one version of the schema. */
export interface Compiled {
  readonly text: string;
  readonly statement: CassandraStatement;
  /** What its unqualified names refer to. */
  readonly keyspace: string | undefined;
  readonly schema: Schema;
  readonly runnable: Runnable;
}

export interface Prepared extends Compiled {
  readonly id: Buffer;
  readonly resultMetadataId: Buffer;
}

/** The cluster's prepared statements, and the trees of recent unprepared ones. */
export class StatementCache {
  readonly #cluster: Cluster;
  readonly #prepared = new LRUCache<string, Prepared>({
    max: MAX_PREPARED,
    maxSize: MAX_PREPARED_CHARACTERS,
    sizeCalculation: ({ text }): number => text.length,
  });
  readonly #parsed = new LRUCache<string, CassandraStatement>({
    max: MAX_PARSED,
    maxSize: MAX_PARSED_CHARACTERS,
    sizeCalculation: (_, text): number => text.length,
  });

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  compile(text: string, keyspace: string | undefined): Compiled {
    const statement = this.#parsed.get(text) ?? parseCassandra(text);
    this.#parsed.set(text, statement);
    const { schema, access } = this.#cluster;
    return {
      text,
      statement,
      keyspace,
      schema,
      runnable: prepareStatement(statement, { schema, keyspace }, access),
    };
  }

  /** A statement that names its own keyspace has the same id whatever keyspace is in use. */
  prepare(text: string, keyspace: string | undefined): Prepared {
    const compiled = this.#tryCompile(text, undefined) ?? this.compile(text, keyspace);
    const id = md5(`${compiled.keyspace ?? ''}${text}`);
    const prepared = { ...compiled, id, resultMetadataId: md5(describe(compiled.runnable.columns)) };
    this.#prepared.set(id.toString('hex'), prepared);
    return prepared;
  }

  /** Throws UNPREPARED also where the schema has changed what the statement takes or gives. */
  find(id: Buffer): Prepared {
    const name = id.toString('hex');
    const known = this.#prepared.get(name);
    if (known?.schema === this.#cluster.schema) return known;
    const fresh = known && this.#tryCompile(known.text, known.keyspace);
    if (known && fresh && signature(fresh.runnable) === signature(known.runnable)) {
      const prepared = { ...known, ...fresh };
      this.#prepared.set(name, prepared);
      return prepared;
    }
    this.#prepared.delete(name);
    throw new RequestError(
      { code: 'unprepared', id },
      `Prepared query with ID ${name} not found (either the query was not prepared on this host (maybe the host has been restarted?) or you have prepared too many queries and it has been evicted from the internal cache)`,
    );
  }

  #tryCompile(text: string, keyspace: string | undefined): Compiled | undefined {
    try {
      return this.compile(text, keyspace);
    } catch (error) {
      if (error instanceof StatementError) return undefined;
      throw error;
    }
  }
}

function signature({ variables, columns }: Runnable): string {
  return `${describe(variables)} -> ${describe(columns)}`;
}

function describe(columns: readonly ColumnSpec[] = []): string {
  return JSON.stringify(columns.map(({ name, type }) => [name, typeToClassName(type)]));
}

function md5(text: string): Buffer {
  return createHash('md5').update(text).digest();
}
