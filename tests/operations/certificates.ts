import { writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { generate } from 'selfsigned';

export interface Certificate {
  readonly files: { readonly cert: string; readonly key: string };
  readonly pem: { readonly cert: string; readonly key: string };
}

/** Without an issuer, an authority. `names` are host names, addresses or URIs. */
export async function certificate(
  folder: string,
  subject: string,
  issuer?: Certificate,
  ...names: string[]
): Promise<Certificate> {
  const altNames = names.map((name) =>
    isIP(name)
      ? { type: 7 as const, ip: name }
      : { type: name.includes('://') ? (6 as const) : (2 as const), value: name },
  );
  const { cert, private: key } = await generate([{ name: 'commonName', value: subject }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 3_600_000),
    ca: issuer?.pem,
    extensions: [
      { name: 'basicConstraints', cA: issuer === undefined },
      ...(names.length > 0 ? [{ name: 'subjectAltName' as const, altNames }] : []),
    ],
  });
  const files = { cert: join(folder, `${subject}.pem`), key: join(folder, `${subject}.key`) };
  writeFileSync(files.cert, cert);
  writeFileSync(files.key, key);
  return { files, pem: { cert, key } };
}
