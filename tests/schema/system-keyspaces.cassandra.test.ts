import { createSimulator } from '@cql-explain/simulator';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Address, connect, cqlsh, STOCK, uniqueName } from '../support/cassandra.ts';
import { catalogOf, responseLines } from './observe.ts';
import { type Session, simulatorSession, stockSession } from './session.ts';

let stock: Session;
let simulator: Session;

beforeAll(async () => {
  [stock, simulator] = [await stockSession(), await simulatorSession()];
});
afterAll(() => Promise.all([stock.close(), simulator.close()]));

test.each([
  'system',
  'system_schema',
  'system_auth',
  'system_traces',
  'system_distributed',
  'system_virtual_schema',
])("the simulator's tables in %s have Cassandra's ids and columns", async (name) => {
  const real = (await catalogOf(stock, name)).keyspace;
  const simulated = (await catalogOf(simulator, name)).keyspace;
  expect(real?.unreadableTables).toEqual(new Map());
  expect(simulated?.tables.size).toBeGreaterThan(0);
  expect(simulated).toMatchObject({ virtual: real?.virtual, replication: real?.replication });
  for (const { name: table, id, columns } of simulated?.tables.values() ?? []) {
    const expected = real?.tables.get(table);
    expect({ table, id, columns: [...columns] }).toEqual({
      table,
      id: expected?.id,
      columns: [...(expected?.columns ?? [])],
    });
  }
});

test('every virtual table of a node can be read', async () => {
  const { keyspace } = await catalogOf(stock, 'system_views');
  expect(keyspace?.unreadableTables).toEqual(new Map());
  expect(keyspace?.tables.get('settings')).toMatchObject({ virtual: true, partitionKey: [{ name: 'name' }] });
});

test('DESCRIBE CLUSTER differs only in the name', async () => {
  const shown = async (session: Session) =>
    responseLines(await session.run('DESCRIBE CLUSTER'), true).map((line, at) =>
      at ? line.replace(/^[^|]*/, '') : line,
    );
  expect(await shown(simulator)).toEqual(await shown(stock));
});

test('cqlsh and the Node driver see the same schema on both', async () => {
  const embedded = createSimulator({ nodes: 1 });
  const keyspace = uniqueName('schema');
  onTestFinished(async () => {
    await Promise.all([embedded.close(), stock.run(`DROP KEYSPACE IF EXISTS ${keyspace}`)]);
  });
  const statements = [
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'NetworkTopologyStrategy', 'datacenter1': 1}`,
    `USE ${keyspace}`,
    'CREATE TYPE place (name text, at tuple<double, double>)',
    `CREATE TABLE trip (who text, day date, id timeuuid, "Stops" list<frozen<place>>, note text static,
       tags set<text>, PRIMARY KEY ((who, day), id)) WITH CLUSTERING ORDER BY (id DESC) AND comment = 'trips'`,
    "CREATE INDEX ON trip (tags) USING 'sai'",
    `CREATE MATERIALIZED VIEW by_day AS SELECT who, day, id FROM trip
       WHERE who IS NOT NULL AND day IS NOT NULL AND id IS NOT NULL PRIMARY KEY (day, who, id)`,
  ];
  for (const statement of statements) await stock.run(statement);
  embedded.load(statements.join(';\n'));

  const seenAt = async (address: Address) => {
    const client = await connect(address);
    const { metadata } = client;
    const objects = [
      await metadata.getTable(keyspace, 'trip'),
      await metadata.getMaterializedView(keyspace, 'by_day'),
      await metadata.getUdt(keyspace, 'place'),
    ];
    await client.shutdown();
    const { stdout, stderr } = await cqlsh(
      address,
      `USE ${keyspace};\nDESCRIBE KEYSPACE;\nDESCRIBE TABLES;\nDESCRIBE TYPES;\nSELECT * FROM trip;`,
    );
    return { metadata: JSON.parse(JSON.stringify(objects)), stdout, errors: stderr.match(/<stdin>.*/g) };
  };
  const [real, simulated] = await Promise.all([seenAt(STOCK), seenAt(await embedded.listen(0))]);
  expect(real).toMatchObject({
    errors: null,
    stdout: expect.stringContaining('CREATE CUSTOM INDEX trip_tags_idx'),
  });
  expect(simulated).toEqual(real);
});
