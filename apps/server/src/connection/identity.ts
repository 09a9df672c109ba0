import { isUtf8 } from 'node:buffer';
import type { Identity } from '@cql-explain/engine';

const STOCK_AUTHENTICATOR = 'org.apache.cassandra.auth.PasswordAuthenticator';

/**
 * Who a login token names, should the cluster accept it. Only a password check vouches for the name:
 * other authenticators take the role from elsewhere, and may accept any token.
 */
export function identityIn(token: Buffer | null, authenticator: string): Identity {
  if (token === null || !/Password\w*Authenticator$/.test(authenticator)) return { kind: 'unknown' };
  // SASL PLAIN is: who to act as, NUL, who is logging in, NUL, the password.
  const names = token.subarray(0, Math.max(0, token.lastIndexOf(0)));
  const [actAs, name, ...extra] = names.toString().split('\0');
  if (!name || extra.length > 0 || !isUtf8(names)) return { kind: 'unknown' };
  // Stock Cassandra ignores who to act as. Another authenticator may honour it.
  const isOneRole = actAs === '' || actAs === name || authenticator === STOCK_AUTHENTICATOR;
  return isOneRole ? { kind: 'role', name } : { kind: 'unknown' };
}
