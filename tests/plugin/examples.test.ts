import { readFileSync } from 'node:fs';
import * as advice from '@cql-explain/advice';
import * as plugin from '@cql-explain/driver-plugin';
import * as engine from '@cql-explain/engine';
import * as report from '@cql-explain/report';
import { createSimulator } from '@cql-explain/simulator';
import { trace } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { encoderOf } from '../../packages/driver-plugin/src/driver.ts';
import { DriverSession } from '../../packages/driver-plugin/src/in-process/driver-session.ts';
import { type Address, connect } from '../support/cassandra.ts';

const MODULES = {
  '@cql-explain/advice': advice,
  '@cql-explain/driver-plugin': plugin,
  '@cql-explain/engine': engine,
  '@cql-explain/report': report,
  '@cql-explain/simulator': { createSimulator },
  '@opentelemetry/api': { trace },
  'cassandra-driver': cassandra,
};

function examplesIn(path: string) {
  const text = readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  return [...text.matchAll(/```[jt]s\n(.*?)```/gs)].map(([, code = '']) => code);
}

/** Runs an example with the variables that it takes for granted, and gives the lines that it printed. */
async function run(code: string, given: object = {}) {
  const printed: string[] = [];
  const scope = {
    ...given,
    MODULES,
    console: { log: (...parts: unknown[]) => printed.push(parts.join(' ')) },
  };
  const body = code.replace(/^import (\{.*?\}) from ('.*');$/gm, 'const $1 = MODULES[$2];');
  await new Function(...Object.keys(scope), `return (async () => {${body}})()`)(...Object.values(scope));
  return printed;
}

const cluster = createSimulator({ nodes: 1, auth: true });
const alice = { username: 'alice', password: 'secret' };
let address: Address;
let options: cassandra.ClientOptions;
beforeAll(async () => {
  cluster.load(`
    CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
    CREATE TABLE shop.item (id int PRIMARY KEY, name text);
    CREATE TABLE shop.orders (id int PRIMARY KEY);
    INSERT INTO shop.item (id, name) VALUES (1, 'kettle');
    CREATE ROLE alice WITH LOGIN = true AND SUPERUSER = true AND PASSWORD = 'secret';`);
  address = await cluster.listen();
  options = {
    contactPoints: [`${address.host}:${address.port}`],
    localDataCenter: 'datacenter1',
    credentials: alice,
  };
});
afterAll(() => cluster.close());

const [statements = '', batches = '', slow = '', inTests = ''] = examplesIn('docs/plugin.md');

test.each([
  ["the plugin's README", ...examplesIn('packages/driver-plugin/README.md')],
  ["advice's README", ...examplesIn('packages/advice/README.md')],
  ['Statements', statements],
  ['Batches and the Mapper', batches],
])('%s prints what its comments say', async (_, code = '') => {
  const promised = [...code.matchAll(/^console\.log.*\/\/ (.*)$/gm)].map(([, line]) => line);
  expect(promised).not.toEqual([]);
  expect(await run(code, { options })).toEqual(promised);
});

test('a slow statement becomes a span', async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  const use = vi.fn(async (client: cassandra.Client) => {
    await client.execute("SELECT * FROM shop.item WHERE name = 'kettle' ALLOW FILTERING");
    await vi.waitFor(() => expect(exporter.getFinishedSpans()).toHaveLength(1), 30_000);
    await client.shutdown();
  });
  await run(`${slow.replace('thresholdMs: 200', 'thresholdMs: 0')}; await use(client)`, { options, use });
  expect(exporter.getFinishedSpans()[0]?.attributes).toMatchObject({
    'db.query.text': 'SELECT * FROM shop.item WHERE name = ? ALLOW FILTERING',
    'cql_explain.advice': expect.arrayContaining(['full-scan']),
  });
});

test("an application's test fails on a full scan", async () => {
  await expect(run(inTests)).rejects.toMatchObject({
    name: 'AssertionError',
    message: expect.stringContaining('full-scan: '),
  });
});

test("the engine's and the report's READMEs", async () => {
  const client = plugin.withExplain(await connect(address, { credentials: alice }));
  const session = new DriverSession(client, client.execute, encoderOf(client), {});
  const json = JSON.stringify((await client.execute('EXPLAIN SELECT * FROM shop.item')).explain);
  for (const name of ['engine', 'report']) {
    const [code = ''] = examplesIn(`packages/${name}/README.md`);
    expect(await run(code, { session, json })).toEqual([expect.stringMatching(/full scan/i)]);
  }
  await client.shutdown();
});
