import { setTimeout as sleep } from 'node:timers/promises';
import { quoteName } from '@cql-explain/grammar';
import { decodeSideband, type Response } from '@cql-explain/protocol';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CACHE_MS } from '../auth/cluster-under-test.ts';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import type { Backend } from '../support/explain.ts';
import { type Secured, startSecured } from './secured.ts';

const READER = ['EXECUTE ON EXPLAIN', 'EXECUTE ON EXPLAIN ANALYZE', 'SELECT ON KEYSPACE $'];
const outcome = ({ message }: Response) =>
  message.kind === 'error' ? `${message.code}: ${message.text}` : 'ok';

export function grantsSuite(backend: Backend) {
  describe(`the EXPLAIN grants, on ${backend}`, () => {
    let secured: Secured;
    const query = (client: WireClient, cql: string) => client.query(secured.expand(cql));
    const explain = async (client: WireClient) =>
      outcome(await query(client, 'EXPLAIN SELECT * FROM $.plain WHERE k = 1'));

    beforeAll(async () => {
      secured = await startSecured(backend);
    });
    afterAll(() => secured?.close());

    test('a role that inherits from a superuser needs no grant', async () => {
      await secured.run('CREATE ROLE $_boss WITH SUPERUSER = true');
      expect(await explain(await secured.logInNew('deputy', ['$_boss']))).toBe('ok');
    });

    test.each([
      ['the grant', 'EXECUTE ON EXPLAIN', /no EXECUTE permission on EXPLAIN/],
      ['the table', 'SELECT ON KEYSPACE $', /no SELECT permission on <table/],
    ])('revoking %s stops a prepared EXPLAIN at its next execution', async (what, right, denial) => {
      const role = what.replace(' ', '_');
      const client = await secured.logInNew(role, READER);
      const prepared = await client.prepare(
        secured.expand('EXPLAIN (COSTS OFF) SELECT * FROM $.plain WHERE k = 1'),
      );
      expect(outcome(await client.execute(prepared))).toBe('ok');
      await secured.run(`REVOKE ${right} FROM $_${role}`);
      expect(outcome(await client.execute(prepared))).toMatch(denial);
      await secured.run(`GRANT ${right} TO $_${role}`);
      expect(outcome(await client.execute(prepared))).toBe('ok');
    });

    test("another role's prepared EXPLAIN gives no rights", async () => {
      const prepared = await secured.root.prepare(secured.expand('EXPLAIN SELECT * FROM $.plain'));
      const client = await secured.logInNew('borrower', ['EXECUTE ON EXPLAIN']);
      expect(outcome(await client.execute(prepared))).toMatch(/^(unauthorized|unprepared)/);
    });

    test('a dropped role is denied on the connection that it still has', async () => {
      const client = await secured.logInNew('dropped', READER);
      await secured.run('DROP ROLE $_dropped');
      expect(await explain(client)).toMatch(/^unauthorized: .*could not be checked/);
    });

    test('asking to act as the superuser changes nothing', async () => {
      await secured.logInNew('pretender', ['DESCRIBE ON ALL ROLES', 'SELECT ON KEYSPACE $']);
      const client = new WireClient(secured.server);
      await client.startup();
      messageOf('auth-success', await client.logIn(secured.expand('cassandra\0$_pretender\0secret')));
      expect(await explain(client)).toMatch(/^unauthorized/);
      await client.close();
    });

    test('a name is only a name', async () => {
      // Cassandra 5.0 fails halfway through creating a role with an apostrophe in its name.
      const awkward = backend === 'stock' ? 'Ö; "x" --' : `o'hara; "x" --`;
      const role = quoteName(`$ ${awkward}`);
      await secured.run(
        `CREATE ROLE ${role} WITH LOGIN = true AND PASSWORD = 'p'`,
        `GRANT EXECUTE ON EXPLAIN TO ${role}`,
      );
      const client = await WireClient.open(secured.server, {
        login: { username: `${secured.name} ${awkward}`, password: 'p' },
      });
      expect(await explain(client)).toMatch(/has no SELECT permission/);
      await client.close();
    });

    test('holding a right does not let a role pass it on, but AUTHORIZE on its marker role does', async () => {
      const holder = await secured.logInNew('holder', READER);
      const admin = await secured.logInNew('admin', ['AUTHORIZE ON ROLE cql_explain']);
      await secured.run('CREATE ROLE $_friend');
      const grant = 'GRANT EXECUTE ON EXPLAIN TO $_friend';
      expect(outcome(await query(holder, grant))).toMatch(
        /^unauthorized: .*AUTHORIZE on the role cql_explain/,
      );
      expect(outcome(await query(admin, grant))).toBe('ok');
      expect(outcome(await query(admin, 'GRANT EXECUTE ON EXPLAIN ANALYZE TO $_friend'))).toMatch(
        /^unauthorized/,
      );
      expect(outcome(await query(holder, 'REVOKE EXECUTE ON EXPLAIN FROM $_friend'))).toMatch(
        /^unauthorized/,
      );
      expect(outcome(await query(admin, 'REVOKE EXECUTE ON EXPLAIN FROM $_friend'))).toBe('ok');
    });

    test('says when a GRANT or REVOKE does not do what it seems to', async () => {
      await secured.run(
        'CREATE ROLE $_group',
        'CREATE ROLE $_member',
        'GRANT EXECUTE ON EXPLAIN TO $_group',
        'GRANT $_group TO $_member',
      );
      const warningsOf = async (cql: string) => (await query(secured.root, cql)).warnings;
      expect(await warningsOf('GRANT EXECUTE ON EXPLAIN TO $_group')).toEqual([
        expect.stringContaining('already holds'),
      ]);
      expect(await warningsOf('REVOKE EXECUTE ON EXPLAIN FROM $_member')).toEqual([
        expect.stringContaining('was not granted'),
        expect.stringContaining('can still run EXPLAIN'),
      ]);
      expect(outcome(await query(secured.root, 'GRANT EXECUTE ON EXPLAIN TO $_nobody'))).toMatch(
        /^invalid: Role \w+ doesn't exist/,
      );
    });

    test('lists who holds a right, as far as the caller may see', async () => {
      await secured.run(
        'CREATE ROLE $_list_a',
        'GRANT EXECUTE ON EXPLAIN ANALYZE TO $_list_a',
        'CREATE ROLE $_list_c',
      );
      const member = await secured.logInNew('list_b', ['$_list_a']);
      const list = async (client: WireClient, cql: string) =>
        messageOf('rows', await query(client, cql)).rows.map((row) =>
          row.join(', ').replace(secured.name, ''),
        );
      const own = ['_list_a, EXPLAIN ANALYZE, granted', '_list_b, EXPLAIN ANALYZE, inherited'];

      const all = await list(secured.root, 'LIST EXECUTE ON EXPLAIN ANALYZE');
      expect(all.filter((row) => /^(_list|cassandra,)/.test(row))).toEqual([
        ...own,
        'cassandra, EXPLAIN ANALYZE, superuser',
      ]);
      expect(await list(member, 'LIST EXECUTE ON EXPLAIN ANALYZE')).toEqual(own);
      expect(await list(member, 'LIST EXECUTE ON EXPLAIN OF $_list_b')).toEqual([]);
      expect(outcome(await query(member, 'LIST EXECUTE ON EXPLAIN OF $_list_c'))).toMatch(/^unauthorized/);
    });

    test('a masked value shows in no estimate, not even after a role that may see it has asked', async () => {
      await secured.run(`INSERT INTO $.masked (k, c, secret) VALUES (2, 1, '${'x'.repeat(5000)}')`);
      await secured.run("INSERT INTO $.masked (k, c, secret) VALUES (3, 1, 'x')");
      const client = await secured.logInNew('masked', READER);
      const resultBytes = async (asker: WireClient, key: number) => {
        const response = await query(asker, `EXPLAIN VERBOSE SELECT secret FROM $.masked WHERE k = ${key}`);
        return JSON.stringify(decodeSideband(response.customPayload)).match(/"resultBytes":\{[^}]*\}/)?.[0];
      };
      expect(await resultBytes(secured.root, 2)).not.toEqual(await resultBytes(secured.root, 3));
      expect(await resultBytes(client, 2)).toEqual(await resultBytes(client, 3));
      const analyzed = await query(client, 'EXPLAIN ANALYZE SELECT secret FROM $.masked WHERE k = 1');
      expect(messageOf('rows', analyzed).rows.map(String)).toEqual(['****']);
    });

    test('of the values in a statement, only the literals of an ANALYZE reach the traces that every role can read', async () => {
      const select = 'SELECT * FROM $.masked WHERE k = 1 AND secret = # ALLOW FILTERING';
      const send = async (cql: string, values: Buffer[] = []) =>
        messageOf('rows', await secured.root.query(secured.expand(cql), { values }));
      await send(`EXPLAIN ${select.replace('#', () => "'$ estimated'")}`);
      await send(`EXPLAIN ANALYZE ${select.replace('#', '?')}`, [Buffer.from(secured.expand('$ bound'))]);
      await send(`EXPLAIN ANALYZE ${select.replace('#', () => "'$ analyzed'")}`);
      const outsider = await secured.logInNew('outsider', []);
      const traces = (await outsider.rows('SELECT parameters FROM system_traces.sessions')).join();
      const found = ['estimated', 'bound', 'analyzed'].filter((word) =>
        traces.includes(`${secured.name} ${word}`),
      );
      expect(found).toEqual(['analyzed']);
    });

    // The simulator has no user-defined functions.
    test.runIf(backend === 'stock')('needs EXECUTE on functions and on the parts of aggregates', async () => {
      const body = "CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return 1;'";
      await secured.run(
        'CREATE TYPE $.point (x int)',
        `CREATE FUNCTION $.step(s int, v int) ${body}`,
        `CREATE FUNCTION $.shape(p point, l list<frozen<list<int>>>, t tuple<int, text>) ${body}`,
        'CREATE AGGREGATE $.total(int) SFUNC step STYPE int',
      );
      const client = await secured.logInNew('functions', [...READER, 'MODIFY ON KEYSPACE $']);
      const statements = [
        'SELECT total(v) FROM $.plain WHERE k = 1',
        'SELECT shape(null, null, null) FROM $.plain WHERE k = 1',
        'UPDATE $.plain SET v = $.step(1, 1) WHERE k = 2',
      ];
      const allowed: number[] = [];
      for (const grant of [
        '',
        'total(int)',
        'step(int, int)',
        'shape(point, list<frozen<list<int>>>, tuple<int, text>)',
      ]) {
        if (grant)
          await secured
            .run(`GRANT EXECUTE ON FUNCTION $.${grant} TO $_functions`)
            .then(() => sleep(CACHE_MS));
        const plain = await Promise.all(statements.map(async (cql) => outcome(await query(client, cql))));
        const explained = await Promise.all(
          statements.map(async (cql) => outcome(await query(client, `EXPLAIN (COSTS OFF) ${cql}`))),
        );
        expect(explained).toEqual(plain);
        allowed.push(plain.filter((result) => result === 'ok').length);
      }
      expect(allowed).toEqual([0, 0, 2, 3]);
    });
  });
}
