import type { ClusterEvent } from '@cql-explain/protocol';
import { describe, expect, onTestFinished, test } from 'vitest';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import { scriptedNode } from '../server/scripted-node.ts';
import { embeddedNodes, HAS_THREE_ADDRESSES } from './cluster-under-test.ts';
import {
  expectSharedGrants,
  expectTokenAware,
  keysByOwner,
  nodeReader,
  startSidecars,
} from './sidecars-suite.ts';
import { eventually, observedServer } from './support.ts';

describe.runIf(HAS_THREE_ADDRESSES)('three sidecars', () => {
  async function setUp() {
    const cluster = await embeddedNodes(1);
    onTestFinished(() => cluster.close());
    const keys = await keysByOwner(cluster);
    const sidecars = await startSidecars(cluster, (node, port) =>
      observedServer({ host: node.host, port, upstream: [node], sidecar: true }),
    );
    return { cluster, keys, sidecars };
  }

  test('serve a token-aware driver, and honour each grant', async () => {
    const { cluster, keys, sidecars } = await setUp();
    const reader = await nodeReader(sidecars[0], 'SELECT * FROM k.t WHERE k = ?');
    await expectTokenAware(sidecars, reader, keys).finally(() => reader.close());
    await expectSharedGrants(cluster, sidecars);
  });

  test('show their own port for every node, however it is asked for', async () => {
    const [, sidecar] = (await setUp()).sidecars;
    const client = await WireClient.open(sidecar, { version: 5 });
    const ports = (rows: readonly (readonly (Buffer | null)[])[]) =>
      rows.map(([cell]) => cell?.readInt32BE());
    const { port } = sidecar;
    expect(ports(await client.rows('SELECT rpc_port FROM system.local'))).toEqual([port]);
    expect(ports(await client.rows('SELECT native_port AS p FROM system.peers_v2'))).toEqual([port, port]);
    const json = await client.rows('SELECT JSON native_address, native_port FROM system.peers_v2');
    expect(
      json
        .map(([cell]) => JSON.parse(String(cell)))
        .sort((a, b) => a.native_address.localeCompare(b.native_address)),
    ).toEqual([
      { native_address: '127.0.0.1', native_port: port },
      { native_address: '127.0.0.3', native_port: port },
    ]);

    await client.run('USE system');
    const prepared = await client.prepare('SELECT native_port FROM peers_v2');
    const first = messageOf('rows', await client.execute(prepared, { pageSize: 1 }));
    const second = messageOf(
      'rows',
      await client.execute(prepared, { pageSize: 1, pagingState: first.pagingState }),
    );
    expect(first.pagingState).toBeDefined();
    expect(ports([...first.rows, ...second.rows])).toEqual([port, port]);
  });
});

test("events about nodes name the nodes' sidecars", async () => {
  const node = await scriptedNode();
  const sidecar = await observedServer({ upstream: [node], sidecar: true });
  const client = await WireClient.open(sidecar);
  const events: ClusterEvent[] = [
    { type: 'TOPOLOGY_CHANGE', change: 'NEW_NODE', address: '127.0.0.4', port: node.port },
    { type: 'STATUS_CHANGE', change: 'DOWN', address: '0:0:0:0:0:0:0:1', port: node.port },
    { type: 'SCHEMA_CHANGE', change: 'DROPPED', target: 'KEYSPACE', keyspace: 'k' },
  ];
  for (const event of events) node.connections[0]?.push({ kind: 'event', ...event });
  await eventually(() => expect(client.events).toHaveLength(3));
  expect(client.events).toMatchObject(
    events.map((event) => ('port' in event ? { ...event, port: sidecar.port } : event)),
  );
});
