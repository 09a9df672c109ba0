import { decodeInt } from '@cql-explain/values/internal';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WireClient } from '../../protocol/wire-client.ts';
import { uniqueName } from '../../support/cassandra.ts';
import { type Fixture, reportOf, SLICE } from './fixture.ts';

export function callerTests({ keyspace, open, openDriver, server, admin }: Fixture) {
  describe('the login', () => {
    const role = uniqueName('reader');
    const login = { username: role, password: 'secret' };
    const denied = { code: 'unauthorized' };

    beforeAll(() =>
      admin().run(
        `CREATE ROLE ${role} WITH LOGIN = true AND PASSWORD = 'secret'`,
        `GRANT SELECT ON t TO ${role}`,
      ),
    );
    afterAll(() => admin().run(`DROP ROLE ${role}`));

    test('must come before any EXPLAIN', async () => {
      const client = new WireClient(server());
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
      const client = new WireClient(server());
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
      await admin().run(`GRANT EXECUTE ON EXPLAIN TO ${role}`);
      await vi.waitFor(async () => expect(await explain()).toMatchObject({ kind: 'rows' }), patiently);
      expect((await admin().rows('LIST EXECUTE ON EXPLAIN')).flat().map(String)).toContain(role);
      await admin().run(`revoke execute on explain from ${role}`);
      await vi.waitFor(async () => expect(await explain()).toMatchObject(denied), patiently);
    });
  });

  describe('a batch cut at its semicolons', () => {
    const insert = (p: number, c: number) => `INSERT INTO t (p, c) VALUES (${p}, ${c});`;
    const written = async (p: number) =>
      (await admin().rows(`SELECT c FROM t WHERE p = ${p}`)).map(([c]) => c && decodeInt(c));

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
