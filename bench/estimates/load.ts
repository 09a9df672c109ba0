import { setTimeout as sleep } from 'node:timers/promises';
import cassandra from 'cassandra-driver';
import { nodetool } from '../../scripts/cassandra/cluster.ts';
import { type DataSet, isDeleted, type Layout, type Row } from './data-sets.ts';

export interface Cluster {
  readonly client: cassandra.Client;
  readonly port: number;
  readonly nodes: number;
}

const { all } = cassandra.types.consistencies;

/** A driver on a loopback port, once the cluster has made its superuser. */
export function connect(port: number): Promise<cassandra.Client> {
  return retrying(async () => {
    const client = new cassandra.Client({
      contactPoints: [`127.0.0.1:${port}`],
      protocolOptions: { port },
      localDataCenter: 'datacenter1',
      credentials: { username: 'cassandra', password: 'cassandra' },
      socketOptions: { readTimeout: 120_000, connectTimeout: 30_000 },
      queryOptions: { prepare: true },
    });
    await client.connect().catch(async (error) => {
      await client.shutdown();
      throw error;
    });
    return client;
  });
}

/** For setting up, where a small node's pause is no result. */
export async function retrying<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === 15) throw error;
      await sleep(2000);
    }
  }
}

/** Makes a keyspace named after the data set, unless an earlier run left it. */
export async function loadDataSet(cluster: Cluster, data: DataSet): Promise<void> {
  const { client, nodes } = cluster;
  if (client.metadata.keyspaces[data.name]) return;
  await client.execute(
    `CREATE KEYSPACE ${data.name} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${nodes}}`,
  );
  // Unflushed tables go last, so that the others' writes do not push them to disk.
  for (const layout of data.layouts.toSorted((a, b) => Number(b.flushed) - Number(a.flushed)))
    await loadLayout(cluster, data, layout);
}

async function loadLayout(cluster: Cluster, { name, columns, rows }: DataSet, layout: Layout): Promise<void> {
  const { client } = cluster;
  const { partitionKey, clustering, descending, sai = [], legacy = [] } = layout;
  const table = `${name}.${layout.table}`;
  const names = Object.keys(columns);
  const key = [`(${partitionKey})`, ...clustering];
  const order = descending
    ? `WITH CLUSTERING ORDER BY (${clustering.map((column, at) => `${column} ${at === 0 ? 'DESC' : 'ASC'}`)})`
    : '';
  await client.execute(
    `CREATE TABLE ${table} (${names.map((column) => `${column} ${columns[column]}`)}, PRIMARY KEY (${key})) ${order}`,
  );
  for (const column of sai) await client.execute(`CREATE INDEX ON ${table} (${column}) USING 'sai'`);
  for (const column of legacy) await client.execute(`CREATE INDEX ON ${table} (${column})`);

  const grouped = [
    ...groupBy(rows, (row) => partitionKey.map((column) => row[column]).join()).values(),
  ].flat();
  await writeAll(
    client,
    `INSERT INTO ${table} (${names}) VALUES (${names.map(() => '?')})`,
    grouped.map((row) => names.map((column) => row[column])),
  );
  const keyColumns = [...partitionKey, ...clustering];
  await writeAll(
    client,
    `DELETE FROM ${table} WHERE ${keyColumns.map((column) => `${column} = ?`).join(' AND ')}`,
    grouped.filter((row) => isDeleted(layout, row)).map((row) => keyColumns.map((column) => row[column])),
  );
  if (layout.flushed) await flush(cluster, name, layout.table);
}

export async function flush({ port, nodes }: Cluster, keyspace: string, table: string): Promise<void> {
  await Promise.all(
    Array.from({ length: nodes }, (_, node) => nodetool(port, node + 1, ['flush', keyspace, table])),
  );
}

export async function writeAll(
  client: cassandra.Client,
  query: string,
  rows: readonly unknown[][],
): Promise<void> {
  let next = 0;
  async function worker(): Promise<void> {
    while (next < rows.length) {
      const batch = rows.slice(next, next + 100).map((params) => ({ query, params }));
      next += batch.length;
      await retrying(() => client.batch(batch, { logged: false, consistency: all }));
    }
  }
  await Promise.all([worker(), worker(), worker()]);
}

export function groupBy<Item = Row>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
