import { once } from 'node:events';
import { type ExplainResult, expectNoAdvice, explainQueries } from '@cql-explain/driver-plugin';
import { parseReport } from '@cql-explain/report';
import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { uniqueName } from '../support/cassandra.ts';
import { type SetUp, type Started, start } from './set-ups.ts';

const { consistencies, responseErrorCodes: codes, Long, unset } = cassandra.types;
const prepare = true;
const BY_KEY = 'SELECT * FROM t WHERE p = ?';

/** What must hold wherever the engine runs. */
export function explainSuite(setUp: SetUp) {
  describe(setUp, () => {
    let at: Started;
    beforeAll(async () => {
      at = await start(setUp);
      await at.bare.execute('CREATE TABLE w (id int PRIMARY KEY, name text, seen list<int>)');
    });
    afterAll(() => at.close());

    const stored = async (id: number) =>
      (await at.bare.execute(`SELECT name, seen FROM w WHERE id = ${id}`)).first();

    test('EXPLAIN gives the plan as rows and as a report', async () => {
      const result = await at.client.execute(
        "/* why */ explain SELECT * FROM t WHERE colour = 'crimson' ALLOW FILTERING",
      );
      expect(result).toBeInstanceOf(cassandra.types.ResultSet);
      expect(result.explain).toMatchObject({
        mode: 'estimated',
        type: 'full scan',
        consistency: 'LOCAL_ONE',
        rows: { value: 20 },
        filteredRows: { value: 40 },
      });
      expect(parseReport(JSON.stringify(result.explain))).toEqual(result.explain);
      expect(result.columns.map(({ name }) => name)).toEqual(['QUERY PLAN']);
      expect([...result].map((row) => row.get(0)).join('\n')).toMatch(/full scan/i);
    });

    test.each([
      ['prepared, positional', BY_KEY, [3], { prepare }],
      ['prepared, named', 'SELECT * FROM t WHERE p = :key', { KEY: 3 }, { prepare }],
      ['prepared, named by column', BY_KEY, { p: 3 }, { prepare }],
      ['simple, positional', BY_KEY, [3], { hints: ['int'] }],
      ['simple, named', 'SELECT * FROM t WHERE p = :key', { key: 3 }, { hints: { key: 'int' } }],
    ])('ANALYZE gives the rows and the counts: %s', async (_, query, params, options) => {
      const { rows, explain, info } = await at.client.execute(`EXPLAIN ANALYZE ${query}`, params, options);
      expect(rows).toStrictEqual((await at.bare.execute(BY_KEY, [3], { prepare })).rows);
      expect(explain).toMatchObject({ mode: 'actual', complete: true, rows: { value: 6, exact: true } });
      expect([info.warnings, info.traceId]).toEqual([undefined, undefined]);
    });

    test('wrong values fail as they do without EXPLAIN', async () => {
      const failure = (params: object, options = {}) =>
        at.client.execute(`EXPLAIN ${BY_KEY}`, params, options);
      await expect(failure({ other: 1 }, { prepare })).rejects.toThrow('Parameter "p" not defined');
      await expect(failure(['three'], { prepare })).rejects.toThrow('Expected Number');
      await expect(failure([3])).rejects.toMatchObject({ name: 'ResponseError', code: codes.invalid });
      await expect(failure([3], { executionProfile: 'none' })).rejects.toThrow('profile "none" not found');
    });

    test('takes callbacks', async () => {
      const call = (...args: unknown[]) =>
        new Promise((resolve) =>
          Reflect.apply(at.client.execute, at.client, [...args, (...outcome: unknown[]) => resolve(outcome)]),
        );
      const success = [null, { explain: { kind: 'select' } }];
      expect(await call('EXPLAIN SELECT * FROM t')).toMatchObject(success);
      expect(await call('EXPLAIN SELECT * FROM t', [])).toMatchObject(success);
      expect(await call(`EXPLAIN ${BY_KEY}`, [1], { prepare })).toMatchObject(success);
      expect(await call('EXPLAIN SELEC')).toMatchObject([{ code: codes.syntaxError }]);
    });

    test('the call outranks its profile, and the profile the client', async () => {
      const client = await at.open({
        queryOptions: { consistency: consistencies.one, fetchSize: 7, prepare },
        profiles: [new cassandra.ExecutionProfile('strong', { consistency: consistencies.all })],
      });
      const report = async (options = {}) =>
        (await client.execute(`EXPLAIN ${BY_KEY}`, [1], options)).explain;
      expect(await report()).toMatchObject({ consistency: 'ONE', pageSize: 7 });
      expect(await report({ executionProfile: 'strong' })).toMatchObject({ consistency: 'ALL' });
      expect(await report({ executionProfile: 'strong', consistency: consistencies.quorum })).toMatchObject({
        consistency: 'QUORUM',
      });
    });

    describe.each([{ prepare: true }, { prepare: false }])('pages, with %o', (mode) => {
      const query = 'EXPLAIN ANALYZE SELECT * FROM t';
      const options = { ...mode, fetchSize: 20 };
      const whole = { rows: { value: 60 } };
      const all = async () => (await at.bare.execute('SELECT * FROM t')).rows;

      test('by page state and by for await', async () => {
        const first = await at.client.execute(query, [], options);
        const second = await at.client.execute(query, [], { ...options, pageState: first.pageState });
        expect(first.explain).toMatchObject(whole);
        expect(second.explain).toBeUndefined();
        expect([...first.rows, ...second.rows]).toEqual((await all()).slice(0, 40));
        const rows = [];
        for await (const row of first) rows.push(row);
        expect(rows).toEqual(await all());
      });

      test.each([true, false])('by eachRow, with autoPage %s', async (autoPage) => {
        const rows: unknown[] = [];
        const last = await new Promise<ExplainResult>((resolve, reject) =>
          at.client.eachRow(
            query,
            [],
            { ...options, autoPage },
            (_, row) => rows.push(row),
            (error, result) => {
              if (error) reject(error);
              else if (result.nextPage) result.nextPage();
              else resolve(result);
            },
          ),
        );
        expect(rows).toEqual(await all());
        expect(last).toMatchObject({ rowLength: 60, explain: whole });
      });

      test('by stream', async () => {
        const stream = at.client.stream(query, [], options);
        expect(await stream.toArray()).toEqual(await all());
        expect(stream.explain).toMatchObject(whole);
      });
    });

    test('a failed ANALYZE has the report on its error', async () => {
      const query = "EXPLAIN ANALYZE SELECT * FROM t WHERE colour = 'teal'";
      const failure = {
        name: 'ResponseError',
        code: codes.invalid,
        message: expect.stringContaining('Fix:'),
        explain: { kind: 'select', refused: expect.stringContaining('ALLOW FILTERING') },
      };
      await expect(at.client.execute(query)).rejects.toMatchObject(failure);
      expect(await once(at.client.stream(query), 'error')).toMatchObject([failure]);
    });

    test("an error keeps the driver's own fields", async () => {
      await expect(
        at.client.execute(`EXPLAIN ANALYZE ${BY_KEY}`, [1], { prepare, consistency: consistencies.three }),
      ).rejects.toMatchObject({
        code: codes.unavailableException,
        required: 3,
        alive: 1,
        explain: { kind: 'select' },
      });
    });

    test('EXPLAIN sends no write, and ANALYZE sends it once whatever the policies say', async () => {
      const client = await at.open({
        queryOptions: { isIdempotent: true },
        policies: {
          speculativeExecution:
            new cassandra.policies.speculativeExecution.ConstantSpeculativeExecutionPolicy(0, 2),
        },
      });
      const append = 'UPDATE w SET seen = seen + ?, name = ? WHERE id = 1';
      await client.execute(`EXPLAIN ${append}`, [[7], 'a'], { prepare });
      expect(await stored(1)).toBeNull();
      const { explain } = await client.execute(`EXPLAIN ANALYZE ${append}`, [[7], unset], { prepare });
      expect(explain).toMatchObject({ kind: 'update', mode: 'actual', createsTombstones: false });
      expect(await stored(1)).toEqual({ name: null, seen: [7] });
    });

    test('a write keeps its timestamp, and a condition its answer', async () => {
      const timestamp = Long.fromString('9007199254740993');
      await at.client.execute("EXPLAIN ANALYZE INSERT INTO w (id, name) VALUES (2, 'b')", [], { timestamp });
      expect((await at.bare.execute('SELECT writetime(name) FROM w WHERE id = 2')).first().get(0)).toEqual(
        timestamp,
      );
      const again = await at.client.execute(
        "EXPLAIN ANALYZE INSERT INTO w (id, name) VALUES (2, 'c') IF NOT EXISTS",
      );
      expect([again.wasApplied(), again.first().name]).toEqual([false, 'b']);
    });

    test('explains a batch', async () => {
      const queries = [
        { query: 'INSERT INTO w (id, name) VALUES (:id, :name); -- first', params: { id: 10, name: 'ten' } },
        { query: 'UPDATE w SET name = ? WHERE id = ?', params: { id: 11, name: 'eleven' } },
        'DELETE FROM w WHERE id = 12',
      ];
      const batch = (client: cassandra.Client) => client.batch(queries, { prepare });
      const statements = [{ kind: 'insert' }, { kind: 'update' }, { kind: 'delete' }];
      expect(await explainQueries(at.client, batch)).toMatchObject([
        { kind: 'batch', mode: 'estimated', statements },
      ]);
      expect(await stored(10)).toBeNull();
      expect(await explainQueries(at.client, batch, { analyze: true })).toMatchObject([
        { mode: 'actual', statements },
      ]);
      expect([(await stored(10)).name, (await stored(11)).name]).toEqual(['ten', 'eleven']);
    });

    test("a batch's hints and values stay with their own statement", async () => {
      const query = 'DELETE FROM w WHERE id = ?';
      const explain = (lists: number[][]) =>
        explainQueries(at.client, (client) =>
          client.batch(
            lists.map((params) => ({ query, params })),
            { hints: [['int'], ['int']], logged: false },
          ),
        );
      expect(await explain([[1], [2]])).toMatchObject([{ statement: expect.stringContaining('UNLOGGED') }]);
      await expect(explain([[1, 2], []])).rejects.toThrow('index 0 has 1 markers but 2 values');
    });

    test("explains a Mapper's queries", async () => {
      const reports = await explainQueries(at.client, async (client) => {
        const mapper = new cassandra.mapping.Mapper(client, { models: { T: { tables: ['t'] } } });
        const model = mapper.forModel('T');
        expect((await model.find({ p: 3 })).toArray()).toEqual([]);
        await model.remove({ p: 3, c: 1 });
        await mapper.batch([model.batching.insert({ p: 3, c: 9 }), model.batching.insert({ p: 3, c: 8 })]);
      });
      expect(reports).toMatchObject([{ rows: { value: 6 } }, { kind: 'delete' }, { kind: 'batch' }]);
      expect((await at.bare.execute(BY_KEY, [3], { prepare })).rows.map(({ c }) => c)).toEqual([
        0, 1, 2, 3, 4, 5,
      ]);
    });

    test('expectNoAdvice fails on the advice that it is given', async () => {
      const scan = () => at.client.execute("SELECT * FROM t WHERE colour = 'teal' ALLOW FILTERING");
      await expect(expectNoAdvice(at.client, scan, { codes: ['full-scan'] })).rejects.toThrow(
        /ALLOW FILTERING\n {2}full-scan: /,
      );
      expect((await expectNoAdvice(at.client, scan, { codes: ['logged-batch'] })).rowLength).toBe(40);
      expect(
        (await expectNoAdvice(at.client, () => at.client.execute(BY_KEY, [1], { prepare }))).rowLength,
      ).toBe(6);
    });

    test('the grants work, and table permissions hold', async () => {
      const role = uniqueName('reader');
      await at.bare.execute(`CREATE ROLE ${role} WITH LOGIN = true AND PASSWORD = 'secret'`);
      await at.bare.execute(`GRANT SELECT ON t TO ${role}`);
      const reader = await at.open({ credentials: { username: role, password: 'secret' } });
      const denied = (query: string, why: string) =>
        expect(reader.execute(query)).rejects.toMatchObject({
          code: codes.unauthorized,
          message: expect.stringContaining(why),
        });

      await at.client.execute(`GRANT EXECUTE ON EXPLAIN TO ${role}`);
      expect((await at.client.execute(`LIST EXECUTE ON EXPLAIN OF ${role}`)).rows).toEqual([
        { role, permission: 'EXPLAIN', source: 'granted' },
      ]);
      expect((await reader.execute('EXPLAIN SELECT * FROM t')).explain?.kind).toBe('select');
      await denied('EXPLAIN ANALYZE SELECT * FROM t', 'no EXECUTE permission on EXPLAIN ANALYZE');
      await denied('EXPLAIN (COSTS OFF) SELECT * FROM w', 'no SELECT permission');
      await denied('EXPLAIN DELETE FROM t WHERE p = 1', 'no MODIFY permission');
      await at.client.execute(`REVOKE EXECUTE ON EXPLAIN FROM ${role}`);
      await denied('EXPLAIN SELECT * FROM t', 'no EXECUTE permission on EXPLAIN');
      await at.bare.execute(`DROP ROLE ${role}`);
    });
  });
}
