import { ClusterError, type Identity, type Session } from '@cql-explain/engine';
import cassandra, { type ClientOptions } from 'cassandra-driver';

const { invalid, unauthorized } = cassandra.types.responseErrorCodes;
const NOT_LOGGED_IN = 'You have to be logged in and not anonymous to perform this request';

/** A client's credentials name its role, unless the cluster never asked for them. Only the cluster can tell. */
export async function identityOf({ authProvider }: ClientOptions, session: Session): Promise<Identity> {
  try {
    await session.execute({ cql: 'LIST ROLES OF cql_explain NORECURSIVE', consistency: 'ONE' });
  } catch (error) {
    if (!(error instanceof ClusterError)) throw error;
    if (error.code !== invalid && error.code !== unauthorized) throw error.cause;
    if (error.message === NOT_LOGGED_IN) return { kind: 'no-login' };
  }
  // The driver turns `credentials` into such a provider.
  const name: unknown =
    authProvider instanceof cassandra.auth.PlainTextAuthProvider && Reflect.get(authProvider, 'username');
  return typeof name === 'string' ? { kind: 'role', name } : { kind: 'unknown' };
}
