import { decodeSideband } from '@cql-explain/protocol';
import { startServer } from '@cql-explain/server';
import { createSimulator } from '@cql-explain/simulator';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Address, connect } from '../support/cassandra.ts';
import { serverSuite } from './suite/index.ts';

// The suite restarts servers, so its cluster has to outlive them.
const simulator = createSimulator({ auth: true });
let address: Address;
beforeAll(async () => {
  address = await simulator.listen();
});
afterAll(() => simulator.close());

serverSuite(() => address);

test("the README's example", async () => {
  const server = await startServer({
    port: 0,
    init: `CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 3};
           CREATE TABLE shop.item (id int PRIMARY KEY, name text);`,
  });
  onTestFinished(() => server.close());
  const client = await connect(server);
  onTestFinished(() => client.shutdown());
  const result = await client.execute('EXPLAIN SELECT * FROM shop.item');
  expect(server.host).toBe('127.0.0.1');
  expect(decodeSideband(result.info.customPayload)).toMatchObject({ type: 'full scan' });
});

test('a bad init script stops the start and says where', async () => {
  await expect(startServer({ port: 0, init: '\nSELECT * FROM nowhere.t;' })).rejects.toMatchObject({
    line: 2,
  });
});
