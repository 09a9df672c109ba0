import { connect as connectSocket } from 'node:net';
import type { BoundValue } from '@cql-explain/values';
import { encodeInt, quoteName } from '@cql-explain/values/internal';
import { Connection } from '../differential/connection.ts';
import { connect, STOCK, uniqueName } from '../support/cassandra.ts';
import {
  type Answer,
  answerOf,
  comparableMessage,
  insertOf,
  Local,
  type Row,
  SCHEMA,
  WRITE_TIME,
  withOneJsonName,
} from './fixture.ts';

/** Stock Cassandra with the fixture's tables, and a record of where this project answered otherwise. */
export class Judge {
  readonly local: Local;
  readonly #connection: Connection;
  readonly #keyspace: string;
  #nextKey = 1_000_000;

  private constructor(connection: Connection, keyspace: string) {
    this.#connection = connection;
    this.#keyspace = keyspace;
    this.local = new Local(keyspace);
  }

  static async open(): Promise<Judge> {
    // Waits until the node has its superuser.
    await (await connect(STOCK)).shutdown();
    const connection = await Connection.open(connectSocket(STOCK.port, STOCK.host).setNoDelay());
    const keyspace = uniqueName('values');
    const replication = "{'class': 'SimpleStrategy', 'replication_factor': 1}";
    for (const cql of [
      `CREATE KEYSPACE ${keyspace} WITH replication = ${replication}`,
      `USE ${keyspace}`,
      ...SCHEMA,
    ]) {
      await connection.rows({ cql });
    }
    return new Judge(connection, keyspace);
  }

  async close(): Promise<void> {
    await this.#connection.rows({ cql: `DROP KEYSPACE ${this.#keyspace}` });
    this.#connection.close();
  }

  async execute(cql: string, values: readonly BoundValue[] = []): Promise<void> {
    await this.#connection.rows({ cql, values, timestamp: WRITE_TIME });
  }

  /** Writes the rows into one partition of `t`, and returns them as Cassandra then holds them. */
  async store(key: number, rows: readonly Row[]): Promise<Row[]> {
    const names = [...this.local.table.columns.keys()];
    for (const [position, row] of rows.entries()) {
      const values = [
        encodeInt(key),
        encodeInt(position),
        ...names.slice(2).map((name) => row.get(name) ?? null),
      ];
      await this.execute(`INSERT INTO t (${names.map(quoteName)}) VALUES (${names.map(() => '?')})`, values);
    }
    const stored = await this.#connection.rows({ cql: `SELECT * FROM t WHERE k = ${key}` });
    return stored.map((values) => new Map(names.map((name, i) => [name, values[i] ?? null])));
  }

  async select(cql: string, values: readonly BoundValue[] = []): Promise<Answer> {
    const outcome = await this.#connection.run({ cql, values, prepare: /[?]/.test(cql) });
    return answerOf(outcome);
  }

  /** Writes the term into a column of a new row, and reads it back. */
  async assign(column: string, term: string, values: readonly BoundValue[] = []): Promise<Answer> {
    const key = this.#nextKey++;
    const cql = insertOf(column, term, key);
    const written = answerOf(await this.#connection.run({ cql, values, prepare: values.length > 0 }));
    if (written.error) return written;
    return {
      ...(await this.select(`SELECT ${quoteName(column)} FROM t WHERE k = ${key}`)),
      variables: written.variables,
    };
  }
}

function render({ error, variables, columns, rows }: Answer): string {
  if (error)
    return error.code === 'syntax-error' ? error.code : `${error.code}: ${comparableMessage(error.message)}`;
  const cells = rows?.map((row) => row.map((value) => value?.toString('hex') ?? 'null')).join(' | ');
  return (
    withOneJsonName(`(${variables}) ${columns} = ${cells}`)
      // The sign of a computed NaN is the processor's choice.
      .replace(/ff(?=c00000|f8000000000000)/g, '7f')
      // Cassandra labels max(timeuuid) and the like with an internal class, which drivers cannot decode.
      .replaceAll("'org.apache.cassandra.db.marshal.LegacyTimeUUIDType'", 'timeuuid')
  );
}

/** Counts verdicts, so that a test can also tell that its cases were not all refused. */
export class Tally {
  readonly disagreements: string[] = [];
  accepted = 0;
  refused = 0;

  compare(what: string, cassandra: Answer, ours: Answer): void {
    // Where Cassandra fails with an internal error, there is no answer to match.
    // It also looks for a UDT in the system keyspace when that is an argument of max, to_json and the like.
    if (cassandra.error?.code === 'server-error' || cassandra.error?.message === 'Unknown type system.place')
      return;

    if (cassandra.error) this.refused++;
    else this.accepted++;
    if (render(cassandra) !== render(ours)) {
      this.disagreements.push(`${what}\n  Cassandra: ${render(cassandra)}\n  ours:      ${render(ours)}`);
    }
  }
}
