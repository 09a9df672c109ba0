import { decodeSideband, type Response } from '@cql-explain/protocol';
import { type RunningServer, type ServerOptions, startServer } from '@cql-explain/server';
import type cassandra from 'cassandra-driver';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { WireClient, type WireOptions } from '../../protocol/wire-client.ts';
import { type Address, connect, uniqueName } from '../../support/cassandra.ts';

export const SLICE = 'SELECT c FROM t WHERE p = 1';
export const reportOf = (response: Response) => decodeSideband(response.customPayload);

export type Fixture = ReturnType<typeof useServer>;

/** A server in front of `cluster`, which must ask for a login, and a table `t` with five rows at p = 1. */
export function useServer(cluster: () => Address) {
  const keyspace = uniqueName('server');
  const faults: Error[] = [];
  const serve = (options: ServerOptions = {}) =>
    startServer({ port: 0, upstream: [cluster()], onError: (error) => faults.push(error), ...options });
  let server: RunningServer;
  let admin: WireClient;

  async function open(options?: WireOptions, address: Address = server) {
    const client = await WireClient.open(address, options);
    onTestFinished(() => client.close());
    await client.run(`USE ${keyspace}`);
    return client;
  }

  async function openDriver(options: Partial<cassandra.ClientOptions> = {}, address: Address = server) {
    const driver = await connect(address, { keyspace, ...options });
    onTestFinished(() => driver.shutdown());
    return driver;
  }

  beforeAll(async () => {
    server = await serve();
    await (await connect(server)).shutdown();
    admin = await WireClient.open(server);
    await admin.run(
      `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'NetworkTopologyStrategy', 'datacenter1': 1}`,
      `USE ${keyspace}`,
      'CREATE TABLE t (p int, c int, v text, PRIMARY KEY (p, c))',
      ...[1, 2, 3, 4, 5].map((c) => `INSERT INTO t (p, c, v) VALUES (1, ${c}, 'row ${c}')`),
    );
  });

  afterAll(async () => {
    await admin.run(`DROP KEYSPACE ${keyspace}`);
    await server.close();
    expect(faults).toEqual([]);
  });

  return { keyspace, serve, open, openDriver, server: () => server, admin: () => admin };
}
