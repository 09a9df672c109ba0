import type { TlsOptions } from 'node:tls';
import type { ClientTls } from '../options.ts';
import { readCertificates, readKeyPair } from './pem-files.ts';

export async function tlsTowardsClients({ clientCa, ...files }: ClientTls): Promise<TlsOptions> {
  return {
    ...(await readKeyPair('tls', files)),
    minVersion: 'TLSv1.2',
    ca: clientCa === undefined ? undefined : await readCertificates('tls.clientCa', clientCa),
    requestCert: clientCa !== undefined,
    rejectUnauthorized: true,
  };
}
