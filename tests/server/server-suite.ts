// What the server must do in front of any cluster. It runs on the embedded one and on stock Cassandra.
import { decodeSideband, type Response } from '@cql-explain/protocol';
import { type RunningServer, type ServerOptions, startServer } from '@cql-explain/server';
import { decodeBigint, decodeInt, encodeInet, encodeInt, encodeText } from '@cql-explain/values/internal';
import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { DIALECTS } from '../../packages/protocol/test/connected.ts';
import { messageOf, WireClient, type WireOptions } from '../protocol/wire-client.ts';
import { type Address, connect, uniqueName } from '../support/cassandra.ts';

const plan = (response: Response) => messageOf('rows', response).rows.map(([line]) => String(line));
const reportOf = (response: Response) => decodeSideband(response.customPayload);
const SLICE = 'SELECT c FROM t WHERE p = 1';

/** `cluster` gives the address of a cluster that asks for a login. */
export function serverSuite(cluster: () => Address) {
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
      const response = await admin.query(`EXPLAIN ANALYZE ${SLICE}`, {}, { customPayload });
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
      const { message } = await admin.query(`EXPLAIN ANALYZE ${SLICE}`, { consistency: 'THREE' });
      expect(message).toMatchObject({ code: 'unavailable', consistency: 'THREE', required: 3, alive: 1 });
    });

    test('sends the report with the error for a refused statement', async () => {
      const response = await admin.query("EXPLAIN ANALYZE SELECT * FROM t WHERE v = 'x'");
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
      expect((await client.prepare(qualified)).id).toEqual((await admin.prepare(qualified)).id);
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
      await vi.waitFor(() => driver.execute(SLICE), 30_000);
      expect(decodeSideband((await run()).info.customPayload)).toMatchObject({ rows: { value: 1 } });
    });
  });

  describe('as one node', () => {
    test.each([
      'SELECT * FROM system.peers',
      'select peer from SYSTEM . "peers_v2" limit 5;',
      '-- hosts\nSELECT JSON peer AS p FROM/**/"system".Peers',
      'SELECT tokens FROM peers_v2',
      'SELECT toJson(peer) FROM peers',
    ])('%j has no rows, simple or prepared', async (cql) => {
      const client = await open({ version: 5 });
      await client.run('USE system');
      expect(await client.rows(cql)).toEqual([]);
      const prepared = await client.prepare(cql);
      await client.run(`USE ${keyspace}`);
      expect(messageOf('rows', await client.execute(prepared)).rows).toEqual([]);
    });

    test('peers count as none', async () => {
      const rows = await admin.rows('SELECT count(*) FROM system.peers LIMIT ?', { values: [encodeInt(9)] });
      expect(rows.map(([count]) => count && decodeBigint(count))).toEqual([0n]);
    });

    test("system.local shows the server's address", async () => {
      const cql = 'SELECT rpc_address, rpc_port AS port, key AS rpc_port FROM system.local WHERE key = ?';
      const values = [encodeText('local')];
      const expected = [[encodeInet(server.host), encodeInt(server.port), ...values]];
      expect(await admin.rows(cql, { values })).toEqual(expected);
      expect((await admin.execute(await admin.prepare(cql), { values })).message).toMatchObject({
        rows: expected,
      });
      const json = await admin.rows('SELECT JSON * FROM system.local');
      expect(JSON.parse(String(json[0]?.[0]))).toMatchObject({ key: 'local', rpc_port: server.port });
    });

    test("a user's table called peers is left alone", async () => {
      await admin.run('CREATE TABLE peers (id int PRIMARY KEY)', 'INSERT INTO peers (id) VALUES (1)');
      expect(await admin.rows('SELECT * FROM peers /* not system */')).toHaveLength(1);
    });

    test('a token-aware driver knows only the server, and follows schema events', async () => {
      const driver = await openDriver();
      const endpoint = `${server.host}:${server.port}`;
      expect(driver.hosts.keys()).toEqual([endpoint]);
      for (let p = 0; p < 12; p++) {
        expect(
          (await driver.execute('SELECT c FROM t WHERE p = ?', [p], { prepare: true })).info.queriedHost,
        ).toBe(endpoint);
        expect(driver.getReplicas(keyspace, encodeInt(p)).map((host) => host.address)).toEqual([endpoint]);
      }
      await admin.run(`ALTER KEYSPACE ${keyspace} WITH durable_writes = false`);
      await vi.waitFor(
        () => expect(driver.metadata.keyspaces[keyspace]).toMatchObject({ durableWrites: false }),
        30_000,
      );
    });

    test('SUPPORTED lists the sideband, before the login and after', async () => {
      const fresh = new WireClient(server);
      onTestFinished(() => fresh.close());
      for (const client of [fresh, admin]) {
        const { options } = messageOf('supported', await client.send({ kind: 'options' }));
        expect(options.get('EXPLAIN_SIDEBAND')).toEqual(['1']);
        expect(options.get('PROTOCOL_VERSIONS')).toEqual(['3/v3', '4/v4', '5/v5']);
      }
    });
  });

  describe('bad input', () => {
    test.each([
      ['EXPLAIN SELEC * FROM t', 'syntax-error', /line 1/],
      ['EXPLAIN SELECT * FROM nowhere', 'invalid', /nowhere/],
      ['EXPLAIN SELECT * FROM t WHERE p = ?', 'invalid', /./],
    ])('%s is an error, and the connection carries on', async (cql, code, text) => {
      expect((await admin.query(cql)).message).toMatchObject({ code, text: expect.stringMatching(text) });
      expect(await admin.rows(SLICE)).toHaveLength(5);
    });

    test('EXPLAIN in a BATCH message is refused with all of the batch', async () => {
      const cql = 'EXPLAIN INSERT INTO t (p, c) VALUES (3, 1)';
      for (const statement of [cql, (await admin.prepare(cql)).id]) {
        const entries = [
          { statement: 'INSERT INTO t (p, c) VALUES (3, 2)', values: [] },
          { statement, values: [] },
        ];
        const { message } = await admin.send({ kind: 'batch', type: 'logged', entries, consistency: 'ONE' });
        expect(message).toMatchObject({
          code: 'invalid',
          text: expect.stringContaining('cannot hold EXPLAIN'),
        });
      }
      expect(await admin.rows('SELECT * FROM t WHERE p = 3')).toEqual([]);
      const entries = [{ statement: "INSERT INTO t (p, c, v) VALUES (3, 3, 'explain')", values: [] }];
      messageOf('void', await admin.send({ kind: 'batch', type: 'logged', entries, consistency: 'ONE' }));
    });
  });

  describe('the login', () => {
    const role = uniqueName('reader');
    const login = { username: role, password: 'secret' };
    const denied = { code: 'unauthorized' };

    beforeAll(() =>
      admin.run(
        `CREATE ROLE ${role} WITH LOGIN = true AND PASSWORD = 'secret'`,
        `GRANT SELECT ON t TO ${role}`,
      ),
    );
    afterAll(() => admin.run(`DROP ROLE ${role}`));

    test('must come before any EXPLAIN', async () => {
      const client = new WireClient(server);
      await client.startup();
      expect((await client.logIn('\0cassandra\0wrong')).message).toMatchObject({ code: 'bad-credentials' });
      const response = await client.query(`EXPLAIN SELECT * FROM ${keyspace}.t`);
      expect(response.message).toMatchObject({
        code: 'protocol-error',
        text: expect.stringContaining('expecting AUTH_RESPONSE'),
      });
      await client.closed;
    });

    test('makes the caller the role that the cluster accepted, for good', async () => {
      const client = new WireClient(server);
      onTestFinished(() => client.close());
      await client.startup();
      const [refused, accepted] = await Promise.all([
        client.logIn('\0cassandra\0wrong'),
        client.logIn(`cassandra\0${role}\0secret`),
      ]);
      expect([refused.message.kind, accepted.message.kind]).toEqual(['error', 'auth-success']);
      expect((await client.logIn('\0cassandra\0cassandra')).message).toMatchObject({
        code: 'protocol-error',
      });
      expect((await client.query(`EXPLAIN SELECT * FROM ${keyspace}.t`)).message).toMatchObject(denied);
    });

    test('GRANT, LIST and REVOKE EXECUTE ON EXPLAIN reach the engine', async () => {
      const client = await open({ login });
      const explain = async () => (await client.query(`EXPLAIN ${SLICE}`)).message;
      const patiently = { timeout: 20_000, interval: 200 };
      await admin.run(`GRANT EXECUTE ON EXPLAIN TO ${role}`);
      await vi.waitFor(async () => expect(await explain()).toMatchObject({ kind: 'rows' }), patiently);
      expect((await admin.rows('LIST EXECUTE ON EXPLAIN')).flat().map(String)).toContain(role);
      await admin.run(`revoke execute on explain from ${role}`);
      await vi.waitFor(async () => expect(await explain()).toMatchObject(denied), patiently);
    });
  });

  describe('a batch cut at its semicolons', () => {
    const insert = (p: number, c: number) => `INSERT INTO t (p, c) VALUES (${p}, ${c});`;
    const written = async (p: number) =>
      (await admin.rows(`SELECT c FROM t WHERE p = ${p}`)).map(([c]) => c && decodeInt(c));

    test('is put together for the Python driver, whose programs get an error for each held piece', async () => {
      const client = await open({ driverName: 'DataStax Python Driver' });
      for (const piece of [`EXPLAIN ANALYZE BEGIN BATCH ${insert(10, 1)}`, insert(10, 2)]) {
        expect((await client.query(piece)).message).toMatchObject({
          code: 'invalid',
          text: expect.stringContaining('not written'),
        });
      }
      expect(await written(10)).toEqual([]);
      expect(reportOf(await client.query('APPLY BATCH;'))).toMatchObject({
        kind: 'batch',
        statements: [{}, {}],
      });
      await client.run(insert(10, 3));
      expect(await written(10)).toEqual([1, 2, 3]);
    });

    test('is a syntax error for any other client, whose later writes are untouched', async () => {
      const driver = await openDriver();
      await expect(driver.execute(`EXPLAIN BEGIN BATCH ${insert(11, 1)}`)).rejects.toMatchObject({
        code: 0x2000,
      });
      await driver.execute(insert(11, 2));
      expect(await written(11)).toEqual([2]);
    });
  });
}
