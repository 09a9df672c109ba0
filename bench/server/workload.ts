import { randomBytes } from 'node:crypto';
import type { PreparedMessage, RequestMessage } from '@cql-explain/protocol';
import { encodeInt } from '@cql-explain/values/internal';
import { connect, retrying } from '../estimates/load.ts';
import { Connection, ROLE, V4 } from './connection.ts';

export const ROWS = 10_000;
/** Of the role's password, at bcrypt's lowest cost: at Cassandra's own, 1,000 logins take minutes. */
const PASSWORD_HASH = '$2a$04$Zq3kVt9mXw1LpR7cYb5nHePXxAFq8pluWFzqDSRwZlG4A3FkIAxue';
/** 200 bytes, which LZ4 about halves. */
const VALUES = Array.from({ length: 256 }, () => Buffer.from(randomBytes(50).toString('hex').repeat(2)));

export const READ = 'SELECT id, body FROM relay_bench.item WHERE id = ?';
export const WRITE = 'INSERT INTO relay_bench.item (id, body) VALUES (?, ?)';

/** Each gives the next request of its kind. */
export interface Workload {
  read(): RequestMessage;
  write(): RequestMessage;
}

export function query(cql: string, ...values: Buffer[]): RequestMessage {
  return { kind: 'query', query: cql, consistency: 'ONE', values };
}

export function execute({ id, resultMetadataId }: PreparedMessage, ...values: Buffer[]): RequestMessage {
  return { kind: 'execute', id, resultMetadataId, consistency: 'ONE', values, skipMetadata: true };
}

export function anyKey(): Buffer {
  return encodeInt(Math.floor(Math.random() * ROWS));
}

/** Cassandra's ids hold on every connection. */
export async function prepareWorkload(connection: Connection): Promise<Workload> {
  const [read, write] = [await connection.prepare(READ), await connection.prepare(WRITE)];
  let writes = 0;
  return {
    read: (): RequestMessage => execute(read, anyKey()),
    write: (): RequestMessage =>
      execute(write, encodeInt(writes % ROWS), VALUES[writes++ % VALUES.length] ?? Buffer.alloc(0)),
  };
}

/** Makes the role and the tables, and fills `item`. */
export async function setUpCassandra(port: number): Promise<void> {
  const client = await connect(port);
  for (const statement of [
    `CREATE ROLE IF NOT EXISTS ${ROLE} WITH SUPERUSER = true AND LOGIN = true AND HASHED PASSWORD = '${PASSWORD_HASH}'`,
    "CREATE KEYSPACE IF NOT EXISTS relay_bench WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
    'CREATE TABLE IF NOT EXISTS relay_bench.item (id int PRIMARY KEY, body blob)',
    'CREATE TABLE IF NOT EXISTS relay_bench.large (id int PRIMARY KEY, body blob)',
  ]) {
    await retrying(() => client.execute(statement, [], { prepare: false }));
  }
  await client.shutdown();
  const connection = await Connection.open(port, V4);
  const { write } = await prepareWorkload(connection);
  for (let rows = 0; rows < ROWS; rows += 100) {
    await Promise.all(Array.from({ length: 100 }, () => connection.run(write())));
  }
  connection.close();
}
