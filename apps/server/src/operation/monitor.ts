import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Address } from '../address.ts';
import type { Cluster } from '../cluster.ts';
import type { MonitorOptions } from '../options.ts';
import type { Recorder } from './recorder.ts';

export interface Monitor {
  readonly address: Address;
  close(): Promise<void>;
}

interface Watched {
  readonly cluster: Cluster;
  readonly recorder: Recorder;
  isDraining(): boolean;
}

interface Page {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

const MAX_CONNECTIONS = 64;
const REQUEST_MS = 10_000;

/** Serves /health and /metrics over HTTP. */
export async function startMonitor(
  { host = '127.0.0.1', port }: MonitorOptions,
  watched: Watched,
): Promise<Monitor> {
  const timeouts = { requestTimeout: REQUEST_MS, connectionsCheckingInterval: REQUEST_MS };
  const server = createServer(timeouts, async (request, response) => {
    const { status, type, body } = await pageFor(request, watched).catch((error: unknown) => {
      watched.recorder.defect(error);
      return text(500, 'The server failed; see its log');
    });
    response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store', allow: 'GET, HEAD' });
    response.end(body);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening');
  server.on('error', (error) => watched.recorder.defect(error));
  return {
    address: { host, port: (server.address() as AddressInfo).port },
    close: (): Promise<void> => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

async function pageFor({ method, url = '' }: IncomingMessage, watched: Watched): Promise<Page> {
  if (method !== 'GET' && method !== 'HEAD') return text(405, 'Only GET and HEAD are served');
  const [path] = url.split('?');
  if (path === '/metrics') return metrics(watched);
  if (path !== '/health') return text(404, 'There is only /health and /metrics');
  const status = await health(watched);
  return {
    status: status === 'ok' ? 200 : 503,
    type: 'application/json',
    body: `${JSON.stringify({ status })}\n`,
  };
}

/** One node that answers is enough, and a silent one does not hold up the verdict. */
async function health({ cluster, isDraining }: Watched): Promise<'ok' | 'draining' | 'no-upstream'> {
  if (isDraining()) return 'draining';
  const answers = cluster.check().map(async (check) => (await check).up || Promise.reject());
  return Promise.any(answers).then(
    () => 'ok',
    () => 'no-upstream',
  );
}

async function metrics({ cluster, recorder }: Watched): Promise<Page> {
  for (const { address, up } of await Promise.all(cluster.check())) recorder.upstreamChecked(address, up);
  return { status: 200, ...(await recorder.scrape()) };
}

function text(status: number, message: string): Page {
  return { status, type: 'text/plain; charset=utf-8', body: `${message}\n` };
}
