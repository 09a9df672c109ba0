import { expect, test } from 'vitest';
import { checkOptions } from './check-options.ts';

const upstream = [{ host: 'db', port: 1 }];

test.each([
  [{ port: 70_000 }, /^port must be/],
  [{ host: '' }, /^host must not be empty/],
  [{ upstream: [] }, /at least one address/],
  [{ upstream: [{ host: 'db', port: 0 }] }, /port of upstream db/],
  [{ upstream: [{ host: 'db', port: 1 }], init: '' }, /^init is for the embedded cluster/],
  [{ schemaAgreementMs: -1 }, /^schemaAgreementMs/],
  [{ sidecar: true }, /^sidecar needs upstream/],
  [{ sidecar: true, upstream: [...upstream, ...upstream] }, /takes one upstream/],
  [{ monitor: { host: '', port: 0 } }, /^monitor.host must not be empty/],
  [{ tls: { cert: 'a.pem', key: '' } }, /both tls.cert and tls.key/],
  [{ upstreamTls: {} }, /^upstreamTls needs upstream/],
  [{ upstream, upstreamTls: { cert: 'a.pem' } }, /must be given together/],
  [{ upstream, upstreamTls: { verifyName: false } }, /only with upstreamTls.ca/],
  [
    { upstream, upstreamTls: { authenticators: ['MutualTlsAuthenticator'] } },
    /every client in as the server/,
  ],
])('%j is refused by name', (options, expected) => {
  expect(() => checkOptions(options)).toThrow(expected);
});
