// What docs/sideband.md promises the authors of drivers, seen on the wire.
import { readFileSync } from 'node:fs';
import { decodeSideband } from '@cql-explain/protocol';
import { parseReport, renderReport } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import { connect } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

const SELECT = 'SELECT id FROM shop.orders';

const server = await startServer({
  port: 0,
  engine: PATIENT_ENGINE,
  init: `CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
    CREATE TABLE shop.orders (id int PRIMARY KEY, total int);
    INSERT INTO shop.orders (id) VALUES (1); INSERT INTO shop.orders (id) VALUES (2);`,
});
afterAll(() => server.close());

async function open(version: 3 | 4 | 5) {
  const client = await WireClient.open(server, { version });
  onTestFinished(() => client.close());
  return client;
}

test('the example reads a report', async () => {
  const page = readFileSync(new URL('../../docs/sideband.md', import.meta.url), 'utf8');
  const example = /```js\n([^`]*)```/.exec(page)?.[1];
  const client = await connect(server);
  onTestFinished(() => client.shutdown());
  const report = await new Function('client', `return (async () => { ${example}; return report; })()`)(
    client,
  );
  expect(report).toMatchObject({ version: 1, mode: 'estimated', type: 'full scan' });
});

test.each([4, 5] as const)('responses on v%i', async (version) => {
  const client = await open(version);
  const supported = messageOf('supported', await client.send({ kind: 'options' }));
  expect(supported.options.get('EXPLAIN_SIDEBAND')).toEqual(['1']);

  const first = await client.query(`EXPLAIN (ANALYZE, FORMAT XML) ${SELECT}`, { pageSize: 1 });
  const report = parseReport(String(first.customPayload?.get('explain')));
  expect(first.warnings?.at(-1)).toBe(renderReport(report, 'xml'));
  const { pagingState } = messageOf('rows', first);
  const second = await client.query(`EXPLAIN ANALYZE ${SELECT}`, { pageSize: 1, pagingState });
  expect([messageOf('rows', second).rows.length, decodeSideband(second.customPayload)]).toEqual([
    1,
    undefined,
  ]);

  const customPayload = new Map([['explain', Buffer.alloc(0)]]);
  const quiet = await client.query(`EXPLAIN ANALYZE ${SELECT}`, {}, { customPayload });
  expect([quiet.warnings ?? [], decodeSideband(quiet.customPayload)?.mode]).toEqual([[], 'actual']);

  const refused = await client.query(`EXPLAIN ANALYZE ${SELECT} WHERE total = 1`);
  expect(messageOf('error', refused).text).toMatch(/ALLOW FILTERING\n.*\nFix: /s);
  expect(decodeSideband(refused.customPayload)?.refused).toContain('ALLOW FILTERING');
  const unknown = await client.query('EXPLAIN SELECT nothing FROM shop.orders');
  expect([unknown.message.kind, decodeSideband(unknown.customPayload)]).toEqual(['error', undefined]);
});

test('on v3 the rows of FORMAT JSON are the report, in one page', async () => {
  const rows = await (await open(3)).rows(`EXPLAIN (ANALYZE, FORMAT JSON) ${SELECT}`, { pageSize: 2 });
  expect(parseReport(rows.join('\n'))).toMatchObject({ mode: 'actual', rows: { value: 2 } });
});

test.each([
  [`EXPLAIN ${SELECT} WHERE id = ?`, ['id'], ['QUERY PLAN']],
  [`EXPLAIN (GENERIC_PLAN) ${SELECT} WHERE id = ?`, [], ['QUERY PLAN']],
  [`EXPLAIN ANALYZE ${SELECT} WHERE id = ?`, ['id'], ['id']],
  ['EXPLAIN ANALYZE DELETE FROM shop.orders WHERE id = ?', ['id'], 0],
])('%s is prepared with the markers %j and the columns %j', async (cql, markers, columns) => {
  const prepared = await (await open(4)).prepare(cql);
  expect(prepared.id).toHaveLength(24);
  expect(prepared).toMatchObject({
    partitionKeyIndexes: [],
    variables: markers.map((name) => ({ name })),
    columns: Array.isArray(columns) ? columns.map((name) => ({ name })) : columns,
  });
});
