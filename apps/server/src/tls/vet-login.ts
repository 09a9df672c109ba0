// Every upstream connection shows the server's certificate. If the cluster took that for a login, each
// client would become the server's role, whatever password it sent.

const NO_LOGIN = 'AllowAllAuthenticator';
const STOCK_PACKAGE = 'org.apache.cassandra.auth.';

/** Stock Cassandra's authenticators of this name, with or without a password fallback, log in by certificate. */
export function logsInByCertificate(authenticator: string): boolean {
  return /MutualTls/i.test(authenticator);
}

/** Only authenticators known to ignore certificates meet no objection; one that is merely unfamiliar does. */
export function loginObjections(
  allowed: readonly string[] = ['PasswordAuthenticator'],
): (authenticator: string | undefined) => string | undefined {
  const classes = new Set(allowed.map(className));
  return (authenticator = NO_LOGIN) => {
    if (classes.has(className(authenticator))) return undefined;
    const refusal = 'cql-explain shows the cluster its own certificate, and will not lend it to a client';
    if (logsInByCertificate(authenticator)) {
      return `${refusal}: ${authenticator} would log every client in as the server`;
    }
    const asks = authenticator === NO_LOGIN ? 'asks for no login' : `uses ${authenticator}`;
    return (
      `${refusal}: the cluster ${asks}. If the certificate gives no rights that clients should lack, ` +
      `add ${authenticator} to upstreamTls.authenticators`
    );
  };
}

/** As in cassandra.yaml, a name without a package is one of Cassandra's own. */
function className(name: string): string {
  return name.includes('.') ? name : STOCK_PACKAGE + name;
}
