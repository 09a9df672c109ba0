import { quoteName } from '@cql-explain/grammar';
import { startServer } from '@cql-explain/server';
import { SECRET_HASH } from '../auth/cluster-under-test.ts';
import { WireClient } from '../protocol/wire-client.ts';
import { STOCK, uniqueName } from '../support/cassandra.ts';
import { type Backend, PATIENT_ENGINE } from '../support/explain.ts';

const SCHEMA = [
  "CREATE KEYSPACE $ WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
  'CREATE TABLE $.plain (k int PRIMARY KEY, v int)',
  'CREATE TABLE $.masked (k int, c int, secret text MASKED WITH DEFAULT, PRIMARY KEY (k, c))',
  'CREATE TABLE $.base (k int PRIMARY KEY, v int)',
  'CREATE MATERIALIZED VIEW $.by_v AS SELECT * FROM $.base WHERE k IS NOT NULL AND v IS NOT NULL PRIMARY KEY (v, k)',
  'INSERT INTO $.plain (k, v) VALUES (1, 1)',
  'INSERT INTO $.base (k, v) VALUES (1, 1)',
  "INSERT INTO $.masked (k, c, secret) VALUES (1, 1, 'hidden')",
];

/** The server in front of a cluster with login. In statements, `$` is a new keyspace and the prefix of new roles. */
export async function startSecured(backend: Backend) {
  const cluster = backend === 'stock' ? { upstream: [STOCK] } : { auth: true, nodes: 1 };
  const server = await startServer({ port: 0, engine: PATIENT_ENGINE, ...cluster });
  const root = await WireClient.open(server);
  const clients = [root];
  const name = uniqueName('access');
  const expand = (cql: string) => cql.replaceAll('$', name);
  const run = (...statements: string[]) => root.run(...statements.map(expand));
  await run(...SCHEMA);

  /** Makes the role `$_role`, grants it each of `grants`, and logs in as it. */
  async function logInNew(role: string, grants: readonly string[]) {
    const username = `${name}_${role}`;
    await root.run(`CREATE USER ${username} WITH HASHED PASSWORD '${SECRET_HASH}'`);
    await run(...grants.map((grant) => `GRANT ${grant} TO ${username}`));
    const client = await WireClient.open(server, { login: { username, password: 'secret' } });
    clients.push(client);
    return client;
  }

  async function close() {
    const roles = (await root.rows('LIST ROLES'))
      .map(([role]) => String(role))
      .filter((role) => role.startsWith(name));
    await run('DROP KEYSPACE $', ...roles.map((role) => `DROP ROLE ${quoteName(role)}`));
    for (const client of clients) await client.close();
    await server.close();
  }
  return { server, root, name, expand, run, logInNew, close };
}

export type Secured = Awaited<ReturnType<typeof startSecured>>;
