import { startServer } from '@cql-explain/server';
import { connect, STOCK, uniqueName } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

export const BACKENDS = ['embedded', 'upstream'] as const;
export type Backend = (typeof BACKENDS)[number];

/** The clustering keys of partition 1. */
export const KEYS = Array.from({ length: 25 }, (_, c) => String(c));

/** A server in front of each backend, both with the same table. */
export async function startBackends() {
  const keyspace = uniqueName('clients');
  const table = `${keyspace}.item`;
  const start = async (options: Parameters<typeof startServer>[0]) => {
    const server = await startServer({ port: 0, engine: PATIENT_ENGINE, ...options });
    const admin = await connect(server);
    await admin.execute(
      `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    );
    await admin.execute(`CREATE TABLE ${table} (p int, c int, note text, PRIMARY KEY (p, c))`);
    const insert = `INSERT INTO ${table} (p, c, note) VALUES (?, ?, ?)`;
    for (const c of KEYS) {
      await admin.execute(insert, [1, Number(c), 'short'], { prepare: true });
      // Together these are larger than one v5 segment.
      await admin.execute(insert, [2, Number(c), longNote(c)], { prepare: true });
    }
    return { server, admin };
  };
  const running = { embedded: await start({ auth: true }), upstream: await start({ upstream: [STOCK] }) };
  return {
    table,
    address: (backend: Backend) => running[backend].server,
    async close() {
      for (const { server, admin } of Object.values(running)) {
        await admin.execute(`DROP KEYSPACE ${keyspace}`);
        await admin.shutdown();
        await server.close();
      }
    },
  };
}

export function longNote(key: string): string {
  return `note ${key} `.repeat(1000);
}
