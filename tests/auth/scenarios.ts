import { WireClient } from '../protocol/wire-client.ts';
import { type Address, uniqueName } from '../support/cassandra.ts';
import { ClusterUnderTest } from './cluster-under-test.ts';
import { ATTEMPTS, GRANT_SETS, ROLES, SCHEMA } from './script.ts';

/** What a cluster answers to all of script.ts and to a range of logins, by the name of its transcript. */
export async function transcripts(address: Address, cacheMs = 0) {
  const prefix = `${uniqueName('auth')}_`;
  const cluster = new ClusterUnderTest(address, prefix, cacheMs);
  try {
    await cluster.run(SCHEMA);
    const roles = await cluster.run(ROLES);
    await cluster.run("root: CREATE ROLE $locked WITH PASSWORD = 'secret'");
    return { roles, logins: await logins(address, prefix), grants: await attempts(cluster) };
  } finally {
    await cluster.close();
  }
}

async function attempts(cluster: ClusterUnderTest) {
  const transcript: string[] = [];
  for (const [index, grants] of GRANT_SETS.entries()) {
    const lines = [
      `root: CREATE USER $r${index} WITH HASHED PASSWORD 'SECRET_HASH'`,
      ...grants.map((grant) => `root: GRANT ${grant} TO $r${index}`),
      ...ATTEMPTS.map((statement) => `r${index}: ${statement}`),
    ];
    transcript.push(...(await cluster.run(lines.join('\n'))));
  }
  return transcript;
}

async function logins(address: Address, prefix: string) {
  const tokens = [
    '|$bob|secret',
    '$admin|$bob|secret',
    '|$bob|wrong',
    '|$nobody|secret',
    '|$staff|secret',
    '|$locked|secret',
  ];
  const transcript: string[] = [];
  for (const token of [...tokens, '|$bob|', '||secret', '$bob|secret', 'secret', '|a|$bob|secret']) {
    const client = new WireClient(address);
    await client.startup();
    const { message } = await client.logIn(token.replaceAll('|', '\0').replaceAll('$', prefix));
    const answer = message.kind === 'error' ? `${message.code}: ${message.text}` : message.kind;
    transcript.push(`${token}\n  ${answer.replaceAll(prefix, () => '$')}`);
    await client.close();
  }
  return transcript;
}
