import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import cassandra from 'cassandra-driver';
import { cacheFolder } from '../../scripts/cassandra/cache.ts';
import { clusterPort } from '../../scripts/cassandra/cluster.ts';
import { installPythonClients } from '../../scripts/cassandra/install.ts';

export { cacheFolder, installPythonClients };

export interface Address {
  host: string;
  port: number;
}

export interface Login {
  username: string;
  password: string;
}

/** The first node of the stock cluster that `npm run test:cassandra` starts. */
export const STOCK: Address = { host: '127.0.0.1', port: clusterPort() };
export const SUPERUSER: Login = { username: 'cassandra', password: 'cassandra' };

/** A name for a keyspace or role that no earlier run has left behind. */
export function uniqueName(prefix: string) {
  return `${prefix}_${randomBytes(4).toString('hex')}`;
}

/** An unmodified driver, logged in as the superuser where the cluster asks for a login. */
export async function connect({ host, port }: Address, options: Partial<cassandra.ClientOptions> = {}) {
  for (let attempt = 1; ; attempt++) {
    const client = new cassandra.Client({
      contactPoints: [host],
      protocolOptions: { port },
      localDataCenter: 'datacenter1',
      credentials: SUPERUSER,
      socketOptions: { connectTimeout: 30_000, readTimeout: 60_000 },
      ...options,
    });
    try {
      await client.connect();
      return client;
    } catch (error) {
      await client.shutdown();
      // A new node takes connections a moment before it has made its superuser.
      const superuserPending = !options.credentials && /Provided username|Cannot achieve/.test(String(error));
      if (!superuserPending || attempt === 30) throw error;
      await sleep(500);
    }
  }
}

/** Types `input` into stock cqlsh. Failed statements show in `stderr`; they do not reject. */
export function cqlsh(
  { host, port }: Address,
  input: string,
  { login = SUPERUSER, args = [] as string[] } = {},
) {
  const all = [
    host,
    String(port),
    '-u',
    login.username,
    '-p',
    login.password,
    '--request-timeout=60',
    '--connect-timeout=30',
    ...args,
  ];
  return new Promise<{ stdout: string; stderr: string; status: number | null }>((resolve) => {
    const child = execFile(
      join(installPythonClients(), 'cqlsh'),
      all,
      { maxBuffer: 1 << 28 },
      (_, stdout, stderr) => resolve({ stdout, stderr, status: child.exitCode }),
    );
    child.stdin?.end(`${input}\n`);
  });
}
