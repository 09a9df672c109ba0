import { setTimeout as sleep } from 'node:timers/promises';
import type { Response } from '@cql-explain/protocol';
import { toDisplayText, typeToCql } from '@cql-explain/values/internal';
import { WireClient } from '../protocol/wire-client.ts';
import { type Address, SUPERUSER } from '../support/cassandra.ts';

/** Of the password `secret`. */
export const SECRET_HASH = '$2a$04$GJZ6URnOYqAkZ1US3zaga.PtMDrvOqVzrYV8XjI21Bh0hzSg/WVby';

/** Stock Cassandra keeps roles and permissions for two seconds. */
export const CACHE_MS = 2300;

/** Runs the lines of script.ts on one cluster, each as its caller. */
export class ClusterUnderTest {
  readonly #clients = new Map<string, Promise<WireClient>>();
  readonly #address: Address;
  readonly #prefix: string;
  readonly #cacheMs: number;

  constructor(address: Address, prefix: string, cacheMs = 0) {
    this.#address = address;
    this.#prefix = prefix;
    this.#cacheMs = cacheMs;
  }

  /** Each line with its answer, with the prefix written as `$` again. */
  async run(script: string): Promise<string[]> {
    const transcript: string[] = [];
    for (const line of script.trim().split('\n')) {
      const [, caller, statement] = /^(\w+): (.*)/.exec(line) ?? [];
      if (!caller || !statement) {
        await sleep(this.#cacheMs);
        continue;
      }
      const cql = statement.replaceAll('$', this.#prefix).replace('SECRET_HASH', () => SECRET_HASH);
      const answer = describe(await (await this.#client(caller)).query(cql), statement, this.#prefix);
      transcript.push([line, ...answer].join('\n  ').replaceAll(this.#prefix, () => '$'));
    }
    return transcript;
  }

  /** Drops every keyspace and role that has the prefix. */
  async close() {
    const root = await this.#client('root');
    const own = async (query: string) =>
      (await root.rows(query)).map(([name]) => String(name)).filter((name) => name.startsWith(this.#prefix));
    for (const name of await own('SELECT keyspace_name FROM system_schema.keyspaces'))
      await root.run(`DROP KEYSPACE ${name}`);
    for (const name of await own('LIST ROLES')) await root.run(`DROP ROLE ${name}`);
    for (const client of this.#clients.values()) await (await client).close();
  }

  #client(caller: string) {
    const login = caller === 'root' ? SUPERUSER : { username: this.#prefix + caller, password: 'secret' };
    const client = this.#clients.get(caller) ?? WireClient.open(this.#address, { login });
    this.#clients.set(caller, client);
    return client;
  }
}

function describe({ message, warnings = [] }: Response, statement: string, prefix: string): string[] {
  const aboutRoles = /^(GRANT|REVOKE|LIST|\w+ (ROLE|USER|IDENTITY))\b/.test(statement);
  if (message.kind === 'error') {
    return [
      aboutRoles || message.code === 'unauthorized'
        ? `${message.code}: ${message.text}`.trim()
        : message.code,
    ];
  }
  if (message.kind !== 'rows' || typeof message.columns === 'number')
    return [message.kind, ...(aboutRoles ? warnings : [])];
  const { columns } = message;
  const rows = message.rows.map((row) =>
    columns.map(({ type }, at) => (row[at] ? toDisplayText(type, row[at]) : 'null')).join(' | '),
  );
  return [
    columns.map(({ name, type }) => `${name} ${typeToCql(type)}`).join(' | '),
    // A shared cluster has other roles too.
    ...(aboutRoles ? rows.filter((row) => row.startsWith(prefix)) : rows),
  ];
}
