import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createServer, type TlsOptions } from 'node:tls';
import { generate } from 'selfsigned';
import { afterAll, onTestFinished } from 'vitest';
import type { Address } from '../support/cassandra.ts';

const BIN = join(import.meta.dirname, '../../apps/cli/bin/cql-explain.js');

export const PATIENTLY = { timeout: 60_000, interval: 20 };
export const ONE_REPLICA = "{'class': 'SimpleStrategy', 'replication_factor': 1}";

/** A home and working folder, where the built command is on the path and none of the user's settings are. */
export function sandbox() {
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

  function file(name: string, content: string | Buffer, mode = 0o600) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    chmodSync(path, mode);
    return path;
  }
  file('bin/cql-explain', `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, 0o700);
  const env = { HOME: folder, PATH: `${join(folder, 'bin')}:${process.env.PATH}`, LANG: 'C.UTF-8' };

  /** A line for sh, in which `args` are $1 and so on. */
  function start(line: string, args: readonly string[] = [], more: NodeJS.ProcessEnv = {}) {
    const child = spawn('sh', ['-c', line, 'sh', ...args], { cwd: folder, env: { ...env, ...more } });
    const seen = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        seen[name] += text;
      });
    }
    child.stdin.on('error', () => undefined);
    return { child, seen, ended: once(child, 'close').then(([status]) => ({ status, ...seen })) };
  }

  function run(args: readonly string[], { input = '' as string | Buffer, env = {} } = {}) {
    const { child, ended } = start('exec cql-explain "$@"', args, env);
    child.stdin.end(input);
    return ended;
  }

  return { folder, env, file, start, run };
}

/** With time to spare on a busy machine. */
export function flagsFor({ host, port }: Address) {
  return ['--host', host, '--port', String(port), '--connect-timeout', '60', '--request-timeout', '60'];
}

export async function certificate(name: string) {
  const { cert, private: key } = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 3_600_000),
  });
  return { cert, key };
}

/** TLS in front of a plain port, as a tunnel would be. It stops with the test. */
export async function tlsFront(behind: Address, options: TlsOptions) {
  const sockets: Socket[] = [];
  const server = createServer({ ...options, noDelay: true }, (outer) => {
    const inner = connect({ host: behind.host, port: behind.port, noDelay: true });
    sockets.push(inner);
    outer.pipe(inner).pipe(outer);
    outer.on('error', () => inner.destroy());
    inner.on('error', () => outer.destroy());
  }).on('connection', (socket: Socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { host: '127.0.0.1', port: (server.address() as AddressInfo).port };
}
