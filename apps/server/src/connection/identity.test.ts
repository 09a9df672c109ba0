import { expect, test } from 'vitest';
import { identityIn } from './identity.ts';

const STOCK = 'org.apache.cassandra.auth.PasswordAuthenticator';
const OTHER = 'com.example.ProxyPasswordAuthenticator';

test.each([
  ['\0ann\0secret', STOCK, 'ann'],
  ['root\0ann\0secret', STOCK, 'ann'],
  ['ann\0ann\0secret', OTHER, 'ann'],
  ['root\0ann\0secret', OTHER, undefined],
  ['\0ann\0secret', 'org.apache.cassandra.auth.MutualTlsAuthenticator', undefined],
  ['\0root\0ann\0secret', STOCK, undefined],
  ['ann\0secret', STOCK, undefined],
  ['\0\0secret', STOCK, undefined],
  ['\0\xff\0secret', STOCK, undefined],
])('%j accepted by %s names %s', (token, authenticator, name) => {
  expect(identityIn(Buffer.from(token, 'latin1'), authenticator)).toEqual(
    name ? { kind: 'role', name } : { kind: 'unknown' },
  );
});
