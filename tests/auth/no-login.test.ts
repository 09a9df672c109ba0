import { createSimulator } from '@cql-explain/simulator';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';

const ANONYMOUS = 'unauthorized: You have to be logged in and not anonymous to perform this request';
const simulator = createSimulator({ nodes: 1 });
let client: WireClient;

beforeAll(async () => {
  client = await WireClient.open(await simulator.listen());
});
afterAll(() => simulator.close());

// The answers of Cassandra 5.0.9 with AllowAllAuthenticator and AllowAllAuthorizer.
test.each([
  ['CREATE ROLE r', ANONYMOUS],
  [
    "CREATE USER r WITH PASSWORD 'p'",
    "invalid: org.apache.cassandra.auth.CassandraRoleManager doesn't support PASSWORD",
  ],
  [
    'CREATE ROLE r WITH SUPERUSER = true',
    'unauthorized: Only superusers can create a role with superuser status',
  ],
  ['ALTER ROLE cassandra WITH LOGIN = true', ANONYMOUS],
  ['DROP ROLE r', ANONYMOUS],
  ['DROP ROLE cassandra', 'unauthorized: Only superusers can drop a role with superuser status'],
  ['GRANT r TO s', ANONYMOUS],
  ['GRANT SELECT ON ALL KEYSPACES TO cassandra', ANONYMOUS],
  ['LIST ROLES', ANONYMOUS],
  ['LIST USERS', ANONYMOUS],
  ['LIST ALL PERMISSIONS', ANONYMOUS],
  ['DROP KEYSPACE system', 'unauthorized: system keyspace is not user-modifiable.'],
  ['SELECT role FROM system_auth.roles', 'rows'],
])('without login: %s', async (cql, answer) => {
  const { message } = await client.query(cql);
  expect(message.kind === 'error' ? `${message.code}: ${message.text}` : message.kind).toBe(answer);
});
