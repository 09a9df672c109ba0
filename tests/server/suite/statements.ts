import { decodeSideband, type Response } from '@cql-explain/protocol';
import { encodeInt, encodeText } from '@cql-explain/values/internal';
import cassandra from 'cassandra-driver';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DIALECTS } from '../../../packages/protocol/test/connected.ts';
import { messageOf } from '../../protocol/wire-client.ts';
import { type Fixture, reportOf, SLICE } from './fixture.ts';

const plan = (response: Response) => messageOf('rows', response).rows.map(([line]) => String(line));

export function statementTests({ keyspace, serve, open, openDriver, admin }: Fixture) {
  describe.each(DIALECTS)('on v$version, compression $compression', (dialect) => {
    const { version } = dialect;

    test('ordinary statements pass through, large ones too', async () => {
      const client = await open(dialect);
      const text = encodeText('long '.repeat(60_000));
      const insert = await client.prepare('INSERT INTO t (p, c, v) VALUES (2, 0, ?)');
      messageOf('void', await client.execute(insert, { values: [text] }));
      const [read, traced, refused] = await Promise.all([
        client.rows('SELECT v FROM t WHERE p = 2'),
        client.query(SLICE, {}, { tracing: true }),
        client.query('SELECT * FROM nowhere'),
      ]);
      expect(read[0]?.[0]?.equals(text)).toBe(true);
      expect(traced.traceId).toHaveLength(16);
      expect(refused.message).toMatchObject({ code: 'invalid', text: expect.stringContaining('nowhere') });
    });

    test('EXPLAIN gives padded QUERY PLAN rows', async () => {
      const response = await (await open(dialect)).query(`/* why? */ explain ${SLICE}`, { pageSize: 1 });
      expect(response.message).toMatchObject({ columns: [{ name: 'QUERY PLAN', type: { kind: 'text' } }] });
      expect(plan(response).join('\n')).toContain('(Estimated)');
      expect(new Set(plan(response).map((line) => line.length)).size).toBe(1);
      expect(reportOf(response)?.mode).toBe(version >= 4 ? 'estimated' : undefined);
    });
  });

  describe('ANALYZE', () => {
    test.each([4, 5] as const)(
      'gives the first page with the report, then ordinary pages (v%i)',
      async (version) => {
        const client = await open({ version });
        const first = await client.query(`EXPLAIN ANALYZE ${SLICE}`, { pageSize: 3 });
        const { rows, pagingState } = messageOf('rows', first);
        const second = await client.query(`EXPLAIN ANALYZE ${SLICE}`, { pageSize: 3, pagingState });
        expect([...rows, ...messageOf('rows', second).rows]).toEqual(
          [1, 2, 3, 4, 5].map((c) => [encodeInt(c)]),
        );
        expect(reportOf(first)).toMatchObject({ mode: 'actual', rows: { value: 5 } });
        expect(first.warnings).toEqual([expect.stringContaining('(Actual)')]);
        expect([second.warnings, second.customPayload]).toEqual([undefined, undefined]);
      },
    );

    test('sends no warning to a client that reads the sideband', async () => {
      const customPayload = new Map([['explain', Buffer.alloc(0)]]);
      const response = await admin().query(`EXPLAIN ANALYZE ${SLICE}`, {}, { customPayload });
      expect([response.warnings, reportOf(response)?.mode]).toEqual([undefined, 'actual']);
    });

    test('gives v3 the report as rows', async () => {
      const client = await open({ version: 3 });
      const prepared = await client.prepare(`EXPLAIN ANALYZE ${SLICE}`);
      const response = await client.execute(prepared, { pageSize: 2 });
      expect(prepared.columns).toMatchObject([{ name: 'QUERY PLAN' }]);
      expect(plan(response).join('\n')).toContain('(Actual)');
      expect(messageOf('rows', response).pagingState).toBeUndefined();
    });

    test("keeps the fields of the cluster's error", async () => {
      const { message } = await admin().query(`EXPLAIN ANALYZE ${SLICE}`, { consistency: 'THREE' });
      expect(message).toMatchObject({ code: 'unavailable', consistency: 'THREE', required: 3, alive: 1 });
    });

    test('sends the report with the error for a refused statement', async () => {
      const response = await admin().query("EXPLAIN ANALYZE SELECT * FROM t WHERE v = 'x'");
      expect(response.message).toMatchObject({
        code: 'invalid',
        text: expect.stringContaining('ALLOW FILTERING'),
      });
      expect(reportOf(response)?.refused).toBeDefined();
    });
  });

  describe('a prepared EXPLAIN', () => {
    const cql = 'EXPLAIN ANALYZE SELECT c FROM t WHERE p = :p AND c > :low';

    test.each([4, 5] as const)(
      'takes positional and named values, and skips metadata (v%i)',
      async (version) => {
        const client = await open({ version });
        const prepared = await client.prepare(cql);
        expect(prepared.variables.map(({ name }) => name)).toEqual(['p', 'low']);
        const [one, three] = [encodeInt(1), encodeInt(3)];
        const named = { names: ['low', 'p'], values: [three, one] };
        const rows = [[encodeInt(4)], [encodeInt(5)]];
        expect(
          (await client.execute(prepared, { values: [one, three], skipMetadata: true })).message,
        ).toMatchObject({ columns: 1, rows });
        expect((await client.execute(prepared, named)).message).toMatchObject({
          columns: [{ name: 'c' }],
          rows,
        });
        expect((await client.query(cql, named)).message).toMatchObject({ rows });
      },
    );

    test('keeps the keyspace that it was prepared in', async () => {
      const client = await open();
      const prepared = await client.prepare(`EXPLAIN ANALYZE ${SLICE}`);
      await client.execute(await client.prepare('USE system'));
      expect(messageOf('rows', await client.execute(prepared)).rows).toHaveLength(5);
      expect((await client.query(`EXPLAIN ${SLICE}`)).message).toMatchObject({ code: 'invalid' });
      const qualified = `EXPLAIN SELECT * FROM ${keyspace}.t`;
      expect((await client.prepare(qualified)).id).toEqual((await admin().prepare(qualified)).id);
    });

    test("follows v5's keyspace flag", async () => {
      const client = await open({ version: 5 });
      await client.run('USE system');
      expect(await client.rows(`EXPLAIN ANALYZE ${SLICE}`, { keyspace })).toHaveLength(5);
      const prepared = await client.prepare(`EXPLAIN ANALYZE ${SLICE}`, keyspace);
      expect(messageOf('rows', await client.execute(prepared)).rows).toHaveLength(5);
    });

    test.each([4, 5] as const)(
      'is prepared again after a schema change, and sends the new columns (v%i)',
      async (version) => {
        const client = await open({ version });
        const select = `EXPLAIN ANALYZE SELECT * FROM grows${version} WHERE id = 1`;
        await client.run(`CREATE TABLE grows${version} (id int PRIMARY KEY)`);
        const before = await client.prepare(select);
        await client.run(`ALTER TABLE grows${version} ADD extra text`);
        expect((await client.execute(before)).message).toMatchObject({ code: 'unprepared', id: before.id });
        const after = await client.prepare(select);
        expect(after.id).toEqual(before.id);
        expect((await client.execute(before, { skipMetadata: true })).message).toMatchObject({
          columns: [{ name: 'id' }, { name: 'extra' }],
          newMetadataId: after.resultMetadataId,
        });
      },
    );

    test('of a conditional write always sends its columns', async () => {
      const client = await open({ version: 5 });
      const prepared = await client.prepare(
        'EXPLAIN ANALYZE INSERT INTO t (p, c) VALUES (1, ?) IF NOT EXISTS',
      );
      const { message } = await client.execute(prepared, { values: [encodeInt(1)], skipMetadata: true });
      expect(message).toMatchObject({
        columns: ['[applied]', 'p', 'c', 'v'].map((name) => ({ name })),
        newMetadataId: undefined,
      });
    });

    test('survives a restart of the server', async () => {
      const first = await serve();
      const driver = await openDriver(
        {
          policies: { reconnection: new cassandra.policies.reconnection.ConstantReconnectionPolicy(50) },
          rePrepareOnUp: false,
        },
        first,
      );
      const run = () => driver.execute(cql, { p: 1, low: 4 }, { prepare: true });
      expect((await run()).rowLength).toBe(1);
      await first.close();
      const second = await serve({ port: first.port });
      onTestFinished(() => second.close());
      // One success does not mean that the driver is back: it then replaces the host, and its pool with it.
      const { info } = await vi.waitFor(run, 30_000);
      expect(decodeSideband(info.customPayload)).toMatchObject({ rows: { value: 1 } });
    });
  });

  describe('bad input', () => {
    test.each([
      ['EXPLAIN SELEC * FROM t', 'syntax-error', /line 1/],
      ['EXPLAIN SELECT * FROM nowhere', 'invalid', /nowhere/],
      ['EXPLAIN SELECT * FROM t WHERE p = ?', 'invalid', /./],
    ])('%s is an error, and the connection carries on', async (cql, code, text) => {
      expect((await admin().query(cql)).message).toMatchObject({ code, text: expect.stringMatching(text) });
      expect(await admin().rows(SLICE)).toHaveLength(5);
    });

    test('EXPLAIN in a BATCH message is refused with all of the batch', async () => {
      const cql = 'EXPLAIN INSERT INTO t (p, c) VALUES (3, 1)';
      for (const statement of [cql, (await admin().prepare(cql)).id]) {
        const entries = [
          { statement: 'INSERT INTO t (p, c) VALUES (3, 2)', values: [] },
          { statement, values: [] },
        ];
        const { message } = await admin().send({
          kind: 'batch',
          type: 'logged',
          entries,
          consistency: 'ONE',
        });
        expect(message).toMatchObject({
          code: 'invalid',
          text: expect.stringContaining('cannot hold EXPLAIN'),
        });
      }
      expect(await admin().rows('SELECT * FROM t WHERE p = 3')).toEqual([]);
      const entries = [{ statement: "INSERT INTO t (p, c, v) VALUES (3, 3, 'explain')", values: [] }];
      messageOf('void', await admin().send({ kind: 'batch', type: 'logged', entries, consistency: 'ONE' }));
    });
  });
}
