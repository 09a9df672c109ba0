import { isIP } from 'node:net';
import {
  type ConnectionOptions,
  checkServerIdentity,
  createSecureContext,
  type PeerCertificate,
} from 'node:tls';
import type { UpstreamTls } from '../options.ts';
import { readCertificates, readKeyPair } from './pem-files.ts';

/** How to secure a connection to this host. */
export type Securing = (host: string) => ConnectionOptions;

export async function tlsTowardsCluster(options: UpstreamTls): Promise<Securing> {
  const { ca, serverName, verifyName = true } = options;
  const secureContext = createSecureContext({
    ...(await readKeyPair('upstreamTls', options)),
    minVersion: 'TLSv1.2',
    ca: ca === undefined ? undefined : await readCertificates('upstreamTls.ca', ca),
  });
  return (host) => {
    const name = serverName ?? host;
    return {
      secureContext,
      // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn the check off.
      rejectUnauthorized: true,
      servername: isIP(name) ? undefined : name,
      checkServerIdentity: (_: string, certificate: PeerCertificate): Error | undefined =>
        verifyName ? checkServerIdentity(name, certificate) : undefined,
    };
  };
}
