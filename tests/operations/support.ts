import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Address, type LogEntry, type ServerOptions, startServer } from '@cql-explain/server';
import { afterAll, onTestFinished, vi } from 'vitest';

export function eventually<Result>(check: () => Result | Promise<Result>) {
  return vi.waitFor(check, { timeout: 50_000, interval: 20 });
}

/** For the top of a test file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export async function get({ host, port }: Address, path: string, method = 'GET') {
  const response = await fetch(`http://${host}:${port}${path}`, { method, headers: { connection: 'close' } });
  return { status: response.status, body: await response.text() };
}

/** By name and labels, without the prefix: `logins_total{outcome="refused"}`. */
export async function metricsAt(monitor: Address): Promise<Record<string, number>> {
  const { body } = await get(monitor, '/metrics');
  const samples = [...body.matchAll(/^cql_explain_(\S+) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, name, value]) => [name, Number(value)]));
}

/** A server in this process, with its log and its monitor. It stops with the test. */
export async function observedServer(options: ServerOptions) {
  const log: LogEntry[] = [];
  const server = await startServer({
    port: 0,
    monitor: { port: 0 },
    onLog: (entry) => log.push(entry),
    ...options,
  });
  onTestFinished(() => server.close());
  const monitor = server.monitor as Address;
  return {
    ...server,
    monitor,
    log,
    logged: (event: string) => log.filter((entry) => entry.event === event),
    metrics: () => metricsAt(monitor),
    health: async () => {
      const { status, body } = await get(monitor, '/health');
      return `${status} ${JSON.parse(body).status}`;
    },
  };
}

/** Listens on a free port until the test ends. */
export async function listening(server: Server): Promise<Address> {
  const sockets: Socket[] = [];
  server.on('connection', (socket: Socket) => sockets.push(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: '127.0.0.1', port: (server.address() as AddressInfo).port };
}

/** Joins a socket to a new connection to `target`, until either closes. */
export function forward(socket: Socket, target: Address) {
  const onward = connect(target.port, target.host);
  socket.pipe(onward).pipe(socket);
  for (const event of ['error', 'close']) {
    socket.on(event, () => onward.destroy());
    onward.on(event, () => socket.destroy());
  }
}

export function gate() {
  let open = () => {};
  const opened = new Promise<undefined>((resolve) => {
    open = () => resolve(undefined);
  });
  return { open, opened };
}
