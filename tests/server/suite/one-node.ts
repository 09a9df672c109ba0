import { decodeBigint, encodeInet, encodeInt, encodeText } from '@cql-explain/values/internal';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { messageOf, WireClient } from '../../protocol/wire-client.ts';
import type { Fixture } from './fixture.ts';

export function oneNodeTests({ keyspace, open, openDriver, server, admin }: Fixture) {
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
      const rows = await admin().rows('SELECT count(*) FROM system.peers LIMIT ?', {
        values: [encodeInt(9)],
      });
      expect(rows.map(([count]) => count && decodeBigint(count))).toEqual([0n]);
    });

    test("system.local shows the server's address", async () => {
      const cql = 'SELECT rpc_address, rpc_port AS port, key AS rpc_port FROM system.local WHERE key = ?';
      const values = [encodeText('local')];
      const expected = [[encodeInet(server().host), encodeInt(server().port), ...values]];
      expect(await admin().rows(cql, { values })).toEqual(expected);
      expect((await admin().execute(await admin().prepare(cql), { values })).message).toMatchObject({
        rows: expected,
      });
      const json = await admin().rows('SELECT JSON * FROM system.local');
      expect(JSON.parse(String(json[0]?.[0]))).toMatchObject({ key: 'local', rpc_port: server().port });
    });

    test("a user's table called peers is left alone", async () => {
      await admin().run('CREATE TABLE peers (id int PRIMARY KEY)', 'INSERT INTO peers (id) VALUES (1)');
      expect(await admin().rows('SELECT * FROM peers /* not system */')).toHaveLength(1);
    });

    test('a token-aware driver knows only the server, and follows schema events', async () => {
      const driver = await openDriver();
      const endpoint = `${server().host}:${server().port}`;
      expect(driver.hosts.keys()).toEqual([endpoint]);
      for (let p = 0; p < 12; p++) {
        expect(
          (await driver.execute('SELECT c FROM t WHERE p = ?', [p], { prepare: true })).info.queriedHost,
        ).toBe(endpoint);
        expect(driver.getReplicas(keyspace, encodeInt(p)).map((host) => host.address)).toEqual([endpoint]);
      }
      await admin().run(`ALTER KEYSPACE ${keyspace} WITH durable_writes = false`);
      await vi.waitFor(
        () => expect(driver.metadata.keyspaces[keyspace]).toMatchObject({ durableWrites: false }),
        30_000,
      );
    });

    test('SUPPORTED lists the sideband, before the login and after', async () => {
      const fresh = new WireClient(server());
      onTestFinished(() => fresh.close());
      for (const client of [fresh, admin()]) {
        const { options } = messageOf('supported', await client.send({ kind: 'options' }));
        expect(options.get('EXPLAIN_SIDEBAND')).toEqual(['1']);
        expect(options.get('PROTOCOL_VERSIONS')).toEqual(['3/v3', '4/v4', '5/v5']);
      }
    });
  });
}
