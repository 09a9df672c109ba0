import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer } from '@cql-explain/server';
import { Command } from 'commander';
import { afterAll, expect, test } from 'vitest';
import { fileAssignments } from './config-file.ts';
import { environmentAssignments } from './environment.ts';
import { addSettingFlags } from './flags.ts';
import { serverOptions } from './server-options.ts';
import { resolveSettings, SETTING_NAMES } from './settings.ts';

const folder = mkdtempSync(join(tmpdir(), 'cql-explain-'));
afterAll(() => rmSync(folder, { recursive: true }));
const SAMPLE = readFileSync(join(import.meta.dirname, 'sample-v1.yaml'), 'utf8');

async function optionsFrom(content: string | Buffer, variables: Record<string, string> = {}, args = '') {
  const path = join(folder, 'serve.yaml');
  writeFileSync(path, content);
  const command = new Command().exitOverride();
  const flags = addSettingFlags(command);
  command.parse(args.match(/\S+/g) ?? [], { from: 'user' });
  const environment = Object.entries(variables).map(([name, text]) => [`CQL_EXPLAIN_SERVE_${name}`, text]);
  const others = { CQL_EXPLAIN_PORT: 'tcp://10.0.0.1:9042', ...Object.fromEntries(environment) };
  return serverOptions(
    resolveSettings([...(await fileAssignments(path)), ...environmentAssignments(others), ...flags]),
  );
}

test.each([
  ['as it is', SAMPLE],
  ['as Windows saves it', Buffer.from(`\uFEFF${SAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('the sample of version 1 is read %s', async (_, content) => {
  const options = await optionsFrom(content);
  expect(options).toEqual({
    host: '127.0.0.1',
    port: 9043,
    upstream: [
      { host: 'db1', port: 9042 },
      { host: 'db2', port: 9042 },
    ],
    connectTimeoutMs: 2000,
    tls: { cert: join(folder, 'certs/server.pem'), key: join(folder, 'certs/server.key') },
    upstreamTls: { ca: join(folder, 'certs/cluster-ca.pem'), verifyName: true },
    monitor: { port: 9180 },
    drainTimeoutMs: 10_000,
    model: join(folder, 'model.json'),
    limits: { maxConnections: 2000 },
    engine: {
      maxProbes: 32,
      thresholds: { tombstonesWarn: 500 },
      disabledAdvice: ['logged-batch', 'full-scan'],
    },
  });
  await (await startServer({ port: 0, nodes: 1, engine: options.engine, limits: options.limits })).close();
});

test('flags win over variables, and variables over the file, one setting at a time', async () => {
  const variables = {
    PORT: '1',
    HOST: '::1',
    TLS_KEY: 'k.key',
    ENGINE_MAX_PROBES: '8',
    ENGINE_THRESHOLDS_TOMBSTONES_WARN: '7',
    SIDECAR: 'yes',
  };
  expect(
    await optionsFrom(
      SAMPLE,
      variables,
      '--port 2 --sidecar false --limit maxConnections=3 --set maxProbeRows=4',
    ),
  ).toMatchObject({
    port: 2,
    host: '::1',
    sidecar: false,
    tls: { cert: join(folder, 'certs/server.pem'), key: 'k.key' },
    limits: { maxConnections: 3 },
    engine: { maxProbes: 8, maxProbeRows: 4, thresholds: { tombstonesWarn: 7 } },
  });
});

test('TLS towards the cluster is off, on by itself, or turned off over the file', async () => {
  expect((await optionsFrom('{"version": 1}')).upstreamTls).toBeUndefined();
  expect((await optionsFrom('version: 1', {}, '--upstream-tls')).upstreamTls).toEqual({});
  expect((await optionsFrom(SAMPLE, { UPSTREAM_TLS: 'false' })).upstreamTls).toBeUndefined();
});

test('a passphrase stays text', async () => {
  expect((await optionsFrom('version: 1\ntls:\n  passphrase: 0123')).tls).toEqual({ passphrase: '0123' });
});

test.each([
  ['', /with the line "version: 1"/],
  ['port: 1', /with the line "version: 1"/],
  ['version: 2\nnewer: 1', /line 1: version: This release reads only version 1/],
  ['version: 1\nprot: 1', /line 2: prot: There is no such setting\. Here there can be host, port, /],
  [
    'version: 1\ntls:\n  ca: x',
    /line 3: tls\.ca: There is no such setting.* cert, key, passphrase, clientCa\./,
  ],
  ['version: 1\nssl:\n  cert: x', /line 3: ssl\.cert: There is no group of settings named ssl/],
  ['version: 1\nlimits:\n  maxConnections: 1,000', /line 3: limits\.maxConnections: Expected a whole number/],
  ['version: 1\nengine:\n  maxProbeMs: 2s', /line 3: engine\.maxProbeMs: Expected a number/],
  ['version: 1\nhost: db:9042', /line 2: host: .*without a port/],
  ['version: 1\nhost: [a, b]', /line 2: host: Expected one value/],
  ['version: 1\nupstream:\n  - host: db', /line 2: upstream: Expected a plain value/],
  ['version: 1\nupstream: []', /line 2: upstream: Expected host/],
  ['version: 1\nupstreamTls:', /line 2: upstreamTls: It has no value/],
  ['version: 1\nmodel: null', /line 2: model: It has no value/],
  ['version: 1\nport: 1\nport: 2', /line 3: This setting is set twice/],
  ['version: 1\ntls.key: a\ntls:\n  key: b', /line 4: tls\.key: It is set twice/],
  ['version: 1\ntls:\n\tkey: a', /line 3: YAML is indented with spaces/],
  ['version: 1\nmonitor:\n  host: 127.0.0.1', /monitor\.host needs monitor\.port/],
  ['version: 1\ntls:\n  passphrase:canary', /line 2: tls: Expected settings beneath it/],
  ['version: 1\ntls:\n  passphrase: "canary', /line 3: This is not valid YAML/],
  ['version: 1\ntls:\n  passphrase: !canary x', /line 3: This is not valid YAML/],
  ['version: 1\ntls:\n  passphrase: *canary', /line 3: /],
])('the file %j is refused', async (content, message) => {
  const refusal = await optionsFrom(content).catch(String);
  expect(refusal).toMatch(message);
  expect(refusal).not.toContain('canary');
});

test.each([
  [{ PROT: '1' }, '', /^CQL_EXPLAIN_SERVE_PROT: There is no such setting/],
  [{ TLS_CLIENT_CA: '' }, '', /^CQL_EXPLAIN_SERVE_TLS_CLIENT_CA: It has no value/],
  [{ SIDECAR: 'maybe' }, '', /^CQL_EXPLAIN_SERVE_SIDECAR: Expected true or false/],
  [{}, '--limit maxConns=1', /^--limit maxConns: There is no such setting.*maxConnections/],
  [{}, '--log-level loud', /^--log-level: Expected one of debug, info, warn, error/],
])('%j %s is refused', async (variables, args, message) => {
  await expect(optionsFrom('version: 1', variables, args)).rejects.toThrow(message);
});

test('the manual has every setting', () => {
  const manual = ['deploying', 'limits']
    .map((page) => readFileSync(join(import.meta.dirname, `../../../../docs/${page}.md`), 'utf8'))
    .join();
  expect(SETTING_NAMES.filter((name) => !manual.includes(`\`${name.replace('limits.', '')}\``))).toEqual([]);
});
