import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import { type ConfigFile, expandHome, parseSetting, yesOrNo } from './config-file.ts';
import { reasonOf } from './reason.ts';

/**
 * With a `certfile`, a node's certificate has to be signed by it and may carry any name, as in cqlsh.
 * Without one, it has to be signed by a public authority for this host.
 */
export function tlsOptions(
  host: string,
  cqlshrc: ConfigFile,
  env: NodeJS.ProcessEnv,
  home: string,
): ConnectionOptions {
  function read(path: string | undefined): Buffer | undefined {
    try {
      return path === undefined ? undefined : readFileSync(expandHome(path, home));
    } catch (cause) {
      throw new Error(`Cannot read ${path}: ${reasonOf(cause)}`, { cause });
    }
  }

  const certfile = env.SSL_CERTFILE || (cqlshrc.text('certfiles', host) ?? cqlshrc.text('ssl', 'certfile'));
  const trusted = read(certfile);
  const ca = trusted && asPem(trusted, `${certfile} holds no certificate`);
  const cert = read(cqlshrc.text('ssl', 'usercert'));
  // One file may hold both.
  const key = read(cqlshrc.text('ssl', 'userkey')) ?? cert;
  const validate =
    parseSetting('SSL_VALIDATE', env.SSL_VALIDATE, yesOrNo) ?? cqlshrc.parsed('ssl', 'validate', yesOrNo);
  const checksName = ca === undefined || cqlshrc.parsed('ssl', 'check_hostname', yesOrNo);
  return {
    secureContext: usable(`usercert and userkey in ${cqlshrc.path} are no pair in PEM form`, () =>
      createSecureContext({ cert, key, ca }),
    ),
    rejectUnauthorized: validate ?? true,
    ...(isIP(host) === 0 && { servername: host }),
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}

/** keytool exports DER unless told otherwise. */
function asPem(bytes: Buffer, complaint: string): Buffer | string {
  const first = usable(complaint, () => new X509Certificate(bytes));
  return bytes.includes('-----BEGIN') ? bytes : first.toString();
}

function usable<Value>(complaint: string, make: () => Value): Value {
  try {
    return make();
  } catch (cause) {
    throw new Error(complaint, { cause });
  }
}
