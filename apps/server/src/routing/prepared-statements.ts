import { createHash } from 'node:crypto';
import type { Description } from '@cql-explain/engine';
import { LRUCache } from 'lru-cache';

export interface PreparedExplain {
  readonly kind: 'explain';
  /** With a keyspace before every table, so that it means the same on any connection. */
  readonly cql: string;
  readonly keyspace: string | undefined;
  readonly description: Description;
  /** It was once prepared with other columns, which some client may still believe in. */
  readonly revised: boolean;
}

export type PreparedStatement = PreparedExplain | { readonly kind: 'node-table'; readonly cql: string };

/** Marks an id as ours even when it is unknown here, as after a restart. Cassandra's are bare MD5. */
const ID_PREFIX = Buffer.from('explain:');
const DIGEST_BYTES = 16;

const MAX_STATEMENTS = 10_000;
const MAX_CHARACTERS = 32 * 1024 * 1024;
/** Stands for the description that is kept beside the text. */
const CHARACTERS_PER_COLUMN = 100;

export function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest().subarray(0, DIGEST_BYTES);
}

export function isOwnId(id: Buffer): boolean {
  return id.length === ID_PREFIX.length + DIGEST_BYTES && ID_PREFIX.equals(id.subarray(0, ID_PREFIX.length));
}

export function idOf(cql: string): Buffer {
  return Buffer.concat([ID_PREFIX, digest(cql)]);
}

/** The statements that the server answers itself. A client whose statement has gone prepares it again. */
export class PreparedStatements {
  readonly #cache = new LRUCache<string, PreparedStatement>({
    max: MAX_STATEMENTS,
    maxSize: MAX_CHARACTERS,
    // Never more than the whole, for a statement that was not kept would be prepared for ever.
    sizeCalculation: (statement: PreparedStatement): number => Math.min(sizeOf(statement), MAX_CHARACTERS),
  });

  add(statement: PreparedStatement): Buffer {
    const id = idOf(statement.cql);
    this.#cache.set(id.toString('hex'), statement);
    return id;
  }

  get(id: Buffer): PreparedStatement | undefined {
    return this.#cache.get(id.toString('hex'));
  }
}

function sizeOf(statement: PreparedStatement): number {
  if (statement.kind === 'node-table') return statement.cql.length;
  const { variables, columns } = statement.description;
  return statement.cql.length + (variables.length + columns.length) * CHARACTERS_PER_COLUMN;
}
