import { encodeRequest } from '@cql-explain/protocol';
import type { Address } from '@cql-explain/server';
import cassandra from 'cassandra-driver';
import { expect, onTestFinished } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { connect } from '../support/cassandra.ts';
import type { ThreeNodes } from './cluster-under-test.ts';
import { type ServerProcess, serverProcess } from './server-process.ts';
import { eventually, metricsAt } from './support.ts';
import { startWriteLoad } from './write-load.ts';

const CUTS = 24;
const UNREAD_ANSWERS = 128;
const ANSWER_BYTES = 256 * 1024;

/** Every fault in turn, under one running load. `stride` writes of each kind must succeed after each. */
export async function surviveFaults(
  cluster: ThreeNodes,
  stride: number,
  options: cassandra.ClientOptions = {},
) {
  const { keyspace, expendable, nodes } = cluster;
  await cluster.run(
    `CREATE TABLE ${keyspace}.rows (id int PRIMARY KEY, filler text)`,
    `CREATE TABLE ${keyspace}.counters (id int PRIMARY KEY, n counter)`,
  );
  // The node to be killed comes first, so that it is the one in use.
  const upstream = [expendable, ...nodes.filter(({ host }) => host !== expendable.host)];
  const servers: ServerProcess[] = [];
  async function serve(port: number) {
    const list = upstream.map(({ host, port }) => `${host}:${port}`).join(',');
    const started = await serverProcess(
      '--host',
      cluster.quietHost,
      '--port',
      String(port),
      '--upstream',
      list,
    );
    servers.push(started);
    return started;
  }
  let server = await serve(cluster.sparePort);
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  // The driver's own timeouts: it leaves a request on a connection that closed while opening to run into them.
  const driver = await eventually(() => connect(server, { socketOptions: {}, ...options }));
  const driverErrors = catchRefreshErrors(driver);
  const load = startWriteLoad(driver, keyspace);
  onTestFinished(() => load.stop().then(() => driver.shutdown()));
  await load.progress(stride);

  await cluster.kill();
  await load.progress(stride);
  await eventually(() => expect(server.log.map(({ event }) => event)).toContain('upstream-down'));
  await load.easeDuring(cluster.revive);
  await load.progress(stride);

  for (const [signal, ending] of [
    ['SIGTERM', 0],
    ['SIGKILL', 'SIGKILL'],
  ] as const) {
    expect(await server.stop(signal)).toBe(ending);
    server = await serve(server.port);
    await load.progress(stride);
  }

  for (let cut = 0; cut < CUTS; cut++) await cutMidFrame(server, keyspace, cut);
  await load.progress(stride);
  await stallReader(server, keyspace, () => load.progress(stride));

  const { acknowledged, failed } = await load.stop();
  const { rows, counters } = await readBack(nodes[0], keyspace);
  const figures = {
    insertsAcknowledged: acknowledged.rows.length,
    insertsFound: acknowledged.rows.filter((id) => rows.has(id)).length,
    incrementsAcknowledged: acknowledged.counters.length,
    incrementsFound: acknowledged.counters.filter((id) => counters.has(id)).length,
    countersDoubled: [...counters.values()].filter((n) => n !== 1).length,
    cutWritesApplied: [...counters.keys()].filter((id) => id < 0).length,
    writesFailed: failed,
    driverErrors: driverErrors.length,
  };
  expect(figures).toMatchObject({
    insertsFound: figures.insertsAcknowledged,
    incrementsFound: figures.incrementsAcknowledged,
    countersDoubled: 0,
    cutWritesApplied: 0,
  });
  expect(failed).toBeGreaterThan(0);
  const events = servers.flatMap(({ log }) => log.map(({ event }) => event));
  expect(events.filter((event) => event === 'defect' || event === 'not-json')).toEqual([]);
  return figures;
}

/**
 * Once cassandra-driver 4.10 has lost its only host, later losses start two refreshes of its control
 * connection, and one can end in an unhandled TypeError. This only takes that rejection, as an
 * application's handler would.
 */
function catchRefreshErrors(driver: cassandra.Client) {
  const errors: TypeError[] = [];
  const { controlConnection } = driver as unknown as {
    controlConnection: { _refresh(hosts?: unknown): Promise<unknown> };
  };
  const refresh = controlConnection._refresh.bind(controlConnection);
  controlConnection._refresh = (hosts) =>
    refresh(hosts).catch((error) =>
      error instanceof TypeError ? errors.push(error) : Promise.reject(error),
    );
  return errors;
}

/** Sends the start of an increment, from one byte to all but one, and leaves in one of three ways. */
async function cutMidFrame(server: Address, keyspace: string, cut: number) {
  const version = cut % 2 === 0 ? 4 : 5;
  const client = await eventually(() => WireClient.open(server, { version }));
  const query = `UPDATE ${keyspace}.counters SET n = n + 1 WHERE id = ${-1 - cut}`;
  const frame = encodeRequest(client.codec, {
    version,
    stream: 9,
    message: { kind: 'query', query, consistency: 'QUORUM' },
  });
  const bytes = Buffer.concat(client.codec.write([frame]));
  const sent = 1 + Math.floor(((bytes.length - 2) * cut) / (CUTS - 1));
  await new Promise((resolve) => client.socket.write(bytes.subarray(0, sent), resolve));
  client.socket[(['end', 'destroy', 'resetAndDestroy'] as const)[cut % 3] ?? 'end']();
  await client.closed;
}

/** Asks for far more than the sockets hold, and reads it only after `meanwhile`. */
async function stallReader(server: ServerProcess, keyspace: string, meanwhile: () => Promise<unknown>) {
  const client = await eventually(() => WireClient.open(server));
  const fill = `INSERT INTO ${keyspace}.rows (id, filler) VALUES (-1, ?)`;
  const values = [Buffer.alloc(ANSWER_BYTES, 'x')];
  await eventually(async () =>
    expect((await client.query(fill, { values, consistency: 'ALL' })).message.kind).toBe('void'),
  );
  client.socket.pause();
  const answers = Array.from({ length: UNREAD_ANSWERS }, () =>
    client.query(`SELECT filler FROM ${keyspace}.rows WHERE id = -1`),
  );
  await meanwhile();
  await meanwhile();
  expect(await metricsAt(server.monitor)).toMatchObject({ defects_total: 0 });
  client.socket.resume();
  // A busy node may time a read out, and that is an answer too.
  const kinds = (await Promise.all(answers)).map(({ message }) => message.kind);
  expect(kinds).toContain('rows');
  await client.close();
}

/** Straight from the cluster, and at ALL, since a killed node loses the end of its commit log. */
async function readBack(node: Address, keyspace: string) {
  const direct = await connect(node);
  const all = (cql: string) =>
    eventually(async () => {
      const rows: cassandra.types.Row[] = [];
      const options = { consistency: cassandra.types.consistencies.all, fetchSize: 500 };
      for await (const row of await direct.execute(cql, [], options)) rows.push(row);
      return rows;
    });
  try {
    return {
      rows: new Set((await all(`SELECT id FROM ${keyspace}.rows`)).map(({ id }) => id)),
      counters: new Map<number, number>(
        (await all(`SELECT id, n FROM ${keyspace}.counters`)).map(({ id, n }) => [id, Number(n)]),
      ),
    };
  } finally {
    await direct.shutdown();
  }
}
