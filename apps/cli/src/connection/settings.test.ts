import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { ConnectionFlags } from './flags.ts';
import { readCqlshrc, resolveSettings } from './settings.ts';

interface Given {
  readonly flags?: ConnectionFlags;
  readonly env?: NodeJS.ProcessEnv;
  readonly cqlshrc?: string | Buffer;
  readonly credentials?: string;
  readonly mode?: number;
}

async function resolved({ flags = {}, env: more, mode = 0o600, ...files }: Given) {
  const HOME = mkdtempSync(join(tmpdir(), 'cql-explain-'));
  onTestFinished(() => rmSync(HOME, { recursive: true }));
  mkdirSync(join(HOME, '.cassandra'));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(HOME, '.cassandra', name), content);
    chmodSync(join(HOME, '.cassandra', name), mode);
  }
  const env = { HOME, ...more };
  const warnings: string[] = [];
  const settings = await resolveSettings(flags, await readCqlshrc(flags, env), {
    env,
    askPassword: async () => 'typed',
    warn: (message) => warnings.push(message),
  });
  return { ...settings, password: await settings.password?.(), warnings };
}

const CQLSHRC = `; as shipped, most of it is comments
[connection]
;; hostname = not-this
HostName = db1
port: 9142
request_timeout = 2.5

[authentication]
  keyspace = shop
  username = old
  password = old
`;
const CREDENTIALS = '[PlainTextAuthProvider]\nusername = ann\npassword = "a;b #c%%=d\n';

test("the defaults are cqlsh's", async () => {
  expect(await resolved({})).toEqual({
    host: '127.0.0.1',
    port: 9042,
    connectTimeoutMs: 5000,
    requestTimeoutMs: 10_000,
    warnings: [],
  });
});

test('flags win over the environment, and that over cqlshrc', async () => {
  const env = { CQLSH_HOST: 'db2', CQLSH_PORT: '2' };
  const cqlshrc = Buffer.from(`\uFEFF${CQLSHRC.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await resolved({ cqlshrc })).toMatchObject({
    host: 'db1',
    port: 9142,
    keyspace: 'shop',
    requestTimeoutMs: 2500,
  });
  expect(await resolved({ cqlshrc, env })).toMatchObject({ host: 'db2', port: 2 });
  expect(await resolved({ cqlshrc, env, flags: { host: '[::1]', port: 3 } })).toMatchObject({
    host: '::1',
    port: 3,
  });
});

test.each<[string, Given, string, string]>([
  ['a password is read as written', { credentials: CREDENTIALS }, 'ann', '"a;b #c%%=d'],
  ['-p wins', { credentials: CREDENTIALS, flags: { password: 'flag' } }, 'ann', 'flag'],
  [
    "another user's password is not used",
    { credentials: CREDENTIALS, flags: { username: 'bob' } },
    'bob',
    'typed',
  ],
  ['cqlshrc may hold the login', { cqlshrc: CQLSHRC }, 'old', 'old'],
  [
    'credentials win over it',
    { cqlshrc: CQLSHRC, credentials: '[plain_text_auth]\nusername=a\npassword=b' },
    'a',
    'b',
  ],
  [
    'the two may share it',
    { cqlshrc: '[auth_provider]\nusername=a', credentials: '[PlainTextAuthProvider]\npassword=b' },
    'a',
    'b',
  ],
])('%s', async (_, given, username, password) => {
  expect(await resolved(given)).toMatchObject({ username, password });
});

test('credentials that others can read are not used', async () => {
  const { username, warnings } = await resolved({ credentials: CREDENTIALS, mode: 0o640 });
  expect([username, warnings]).toEqual([undefined, [expect.stringContaining('chmod 600')]]);
});

test.each<[Given, RegExp]>([
  [{ env: { CQLSH_PORT: 'x' } }, /^CQLSH_PORT is "x". Expected a whole number/],
  [{ cqlshrc: '[connection]\nssl = ture' }, /^ssl in \[connection\] of .*cqlshrc is "ture"/],
  [{ credentials: '[plain_text_auth]\nhunter2' }, /credentials:2: expected name = value$/],
  [{ flags: { cqlshrc: '~/none' } }, /^Cannot read .*none: no such file/],
  [{ flags: { host: 'db1:9042' } }, /is a host with a port/],
  [{ flags: { host: '' } }, /host is empty/],
])('%j is refused', async (given, message) => {
  await expect(resolved(given)).rejects.toThrow(message);
});
