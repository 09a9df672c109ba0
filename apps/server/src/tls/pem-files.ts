import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { getSystemErrorMap } from 'node:util';

interface KeyPairFiles {
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly passphrase?: string | undefined;
}

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** Node takes a file without a certificate as a list of no authorities, so each is checked here. */
export async function readCertificates(option: string, path: string): Promise<string> {
  const certificates = (await readPem(option, path)).match(CERTIFICATE);
  if (certificates === null) throw notPem(option, path, 'certificate');
  try {
    return certificates.map((text) => new X509Certificate(text).toString()).join('');
  } catch (cause) {
    throw new Error(`${option}: ${path} holds a damaged certificate`, { cause });
  }
}

/** Empty if no certificate is named. `group` is the option that holds the three. */
export async function readKeyPair(group: string, files: KeyPairFiles): Promise<SecureContextOptions> {
  if (files.cert === undefined || files.key === undefined) return {};
  const cert = await readCertificates(`${group}.cert`, files.cert);
  const key = await readPem(`${group}.key`, files.key);
  if (!key.includes('PRIVATE KEY-----')) throw notPem(`${group}.key`, files.key, 'private key');
  const pair = { cert, key, passphrase: files.passphrase };
  try {
    createSecureContext(pair);
  } catch (cause) {
    const reason =
      key.includes('ENCRYPTED') && !/mismatch/.test(String(cause))
        ? `it is encrypted, and ${group}.passphrase is missing or wrong`
        : tlsReason(cause);
    throw new Error(`${group}.key: cannot use ${files.key} with ${files.cert}: ${reason}`, { cause });
  }
  return pair;
}

/** OpenSSL's own messages carry memory addresses and source paths around the reason. */
export function tlsReason(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return 'library' in error && 'reason' in error ? String(error.reason) : error.message;
}

async function readPem(option: string, path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    const reason = getSystemErrorMap().get(cause.errno ?? 0)?.[1] ?? cause.message;
    throw new Error(`${option}: cannot read ${path}: ${reason}`, { cause });
  });
  // PEM is ASCII, so this undoes any byte-order mark or wide encoding that an editor added.
  return bytes.toString('latin1').replace(/[^\n -~]/g, '');
}

function notPem(option: string, path: string, what: string): Error {
  return new Error(`${option}: ${path} holds no ${what} in PEM form. Convert DER, JKS and PKCS#12 to PEM`);
}
