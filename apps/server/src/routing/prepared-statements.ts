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

interface PreparedNodeRead {
  readonly kind: 'node-table';
  readonly cql: string;
}

type PreparedStatement = PreparedExplain | PreparedNodeRead;

/** Marks an id as ours even when it is unknown here, as after a restart. Cassandra's are bare MD5. */
const ID_PREFIX = Buffer.from('explain:');
const DIGEST_BYTES = 16;
export const OWN_ID_BYTES: number = ID_PREFIX.length + DIGEST_BYTES;

const MAX_NODE_READS = 1000;
export const MAX_PREPARED_CHARACTERS: number = 32 * 1024 * 1024;
/** A prepared EXPLAIN that was used within this time does not give way to a new one. */
const IN_USE_MS = 60_000;
/** Stands for the description that is kept beside the text. */
const CHARACTERS_PER_COLUMN = 100;

export function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest().subarray(0, DIGEST_BYTES);
}

export function isOwnId(id: Buffer): boolean {
  return id.length === OWN_ID_BYTES && ID_PREFIX.equals(id.subarray(0, ID_PREFIX.length));
}

export function idOf(cql: string): Buffer {
  return Buffer.concat([ID_PREFIX, digest(cql)]);
}

/** The statements that the server answers itself. A client whose statement has gone prepares it again. */
export class PreparedStatements {
  readonly #maxExplains: number;
  /** The least recently used comes first. */
  readonly #explains = new Map<string, { readonly statement: PreparedExplain; readonly usedAt: number }>();
  #characters = 0;
  /** Kept apart, since drivers need them whatever the EXPLAINs do. */
  readonly #nodeReads = new LRUCache<string, PreparedNodeRead>({ max: MAX_NODE_READS });

  constructor(maxExplains: number) {
    this.#maxExplains = maxExplains;
  }

  add(statement: PreparedNodeRead): Buffer {
    const id = idOf(statement.cql);
    this.#nodeReads.set(id.toString('hex'), statement);
    return id;
  }

  /** Undefined if there is no room. Evicting statements in use would only make their clients evict others. */
  addExplain(statement: PreparedExplain): Buffer | undefined {
    const id = idOf(statement.cql);
    const key = id.toString('hex');
    this.#remove(key);
    for (const [oldest, { usedAt }] of this.#explains) {
      const fits = this.#characters + sizeOf(statement) <= MAX_PREPARED_CHARACTERS;
      if (fits && this.#explains.size < this.#maxExplains) break;
      if (performance.now() - usedAt < IN_USE_MS) return undefined;
      this.#remove(oldest);
    }
    this.#append(key, statement);
    return id;
  }

  get(id: Buffer): PreparedStatement | undefined {
    const key = id.toString('hex');
    const statement = this.#remove(key);
    if (statement === undefined) return this.#nodeReads.get(key);
    this.#append(key, statement);
    return statement;
  }

  #append(key: string, statement: PreparedExplain): void {
    this.#explains.set(key, { statement, usedAt: performance.now() });
    this.#characters += sizeOf(statement);
  }

  #remove(key: string): PreparedExplain | undefined {
    const statement = this.#explains.get(key)?.statement;
    this.#explains.delete(key);
    if (statement !== undefined) this.#characters -= sizeOf(statement);
    return statement;
  }
}

function sizeOf({ cql, description: { variables, columns } }: PreparedExplain): number {
  return cql.length + (variables.length + columns.length) * CHARACTERS_PER_COLUMN;
}
