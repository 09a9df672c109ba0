import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encoderOf } from '../../packages/driver-plugin/src/driver.ts';
import { DriverSession } from '../../packages/driver-plugin/src/in-process/driver-session.ts';
import { type SetUp, type Started, start } from './set-ups.ts';

const UUID = '5b6962dd-3f90-11e7-8f61-eabfa4a803e2';

/** Each is also tried as the key of a map. */
const SCALARS = [
  ['ascii', "'a'"],
  ['text', "'żółw'"],
  ['blob', '0x6162'],
  ['boolean', 'false'],
  ['tinyint', '-128'],
  ['smallint', '-2'],
  ['int', '-7'],
  ['bigint', '9223372036854775807'],
  ['varint', '-123456789012345678901234567890'],
  ['decimal', '-1.2300'],
  ['float', '0.1'],
  ['double', '1e300'],
  ['date', "'1969-07-20'"],
  ['time', "'23:59:59.999999999'"],
  ['uuid', UUID],
  ['timeuuid', UUID],
  ['inet', "'2001:db8::1'"],
];
const CELLS = [
  ...SCALARS,
  ...SCALARS.map(([type, literal]) => [`frozen<map<${type}, int>>`, `{${literal}: 1}`]),
  ['timestamp', '1700000000123'],
  ['duration', '1mo2d3ns'],
  ['frozen<map<int, text>>', "{-5: 'a', 2: 'b', 10: 'c'}"],
  ['frozen<map<text, int>>', "{'10': 1, '9': 2, 'forEach': 3}"],
  ['frozen<list<frozen<set<int>>>>', '[{}, {1, 2}]'],
  ['frozen<tuple<int, text, bigint>>', '(1, null, 3)'],
  ['frozen<place>', "{name: 'x', at: (1, 2)}"],
  ['vector<float, 2>', '[0.1, -2]'],
].map(([type = '', literal = ''], index) => ({ name: `c${index}`, type, literal }));

const ENCODINGS = {
  default: {},
  native: { map: Map, set: Set, useBigIntAsLong: true, useBigIntAsVarint: true, copyBuffer: false },
};

/** The in-process engine gets bytes that the driver has decoded and the plugin has encoded again. */
export function valuesSuite(setUp: SetUp) {
  describe(`values through the ${setUp}`, () => {
    let at: Started;
    beforeAll(async () => {
      at = await start(setUp);
      await at.bare.execute('CREATE TYPE place (name text, at frozen<tuple<int, int>>)');
      await at.bare.execute(
        `CREATE TABLE cells (id int PRIMARY KEY, ${CELLS.map(({ name, type }) => `${name} ${type}`)})`,
      );
      await at.bare.execute(
        `INSERT INTO cells (id, ${CELLS.map(({ name }) => name)}) VALUES (1, ${CELLS.map(({ literal }) => literal)})`,
      );
      await at.bare.execute('CREATE TABLE lossy (id int PRIMARY KEY, m map<timestamp, int>)');
      await at.bare.execute('INSERT INTO lossy (id, m) VALUES (1, {1700000000123: 1})');
    });
    afterAll(() => at.close());

    describe.each(Object.entries(ENCODINGS))('with the %s encoding', (_, encoding) => {
      test('the cluster takes the restored bytes for the same values', async () => {
        const client = await at.open({ encoding });
        const session = new DriverSession(client, client.execute, encoderOf(client), {});
        const names = CELLS.map(({ name }) => name);
        const { rows } = await session.execute({
          cql: `SELECT ${names} FROM cells WHERE id = 1`,
          consistency: 'ONE',
        });
        await at.bare.execute(`INSERT INTO cells (id, ${names}) VALUES (2, ${names.map(() => '?')})`, [
          ...(rows[0] ?? []),
        ]);
        const json = async (id: number) =>
          JSON.parse(
            (await at.bare.execute(`SELECT JSON ${names} FROM cells WHERE id = ${id}`)).first().get(0),
          );
        expect(await json(2)).toEqual(await json(1));
        expect([...session.lossyColumns]).toEqual([]);
      });

      test("ANALYZE gives the driver's own rows", async () => {
        const client = await at.open({ encoding });
        const query = 'SELECT * FROM cells WHERE id = 1';
        expect((await client.execute(`EXPLAIN ANALYZE ${query}`)).rows).toStrictEqual(
          (await client.execute(query)).rows,
        );
      });
    });

    test('prepared values are written as the driver writes them', async () => {
      const client = await at.open({ encoding: ENCODINGS.native });
      const row = (await client.execute('SELECT * FROM cells WHERE id = 1')).first();
      // The driver cannot encode an empty set inside a list.
      const names = CELLS.filter(({ literal }) => !literal.includes('{}')).map(({ name }) => name);
      const insert = `INSERT INTO cells (id, ${names}) VALUES (?, ${names.map(() => '?')})`;
      const values = names.map((name) => row[name]);
      await client.execute(insert, [3, ...values], { prepare: true });
      await client.execute(`EXPLAIN ANALYZE ${insert}`, [4, ...values], { prepare: true });
      const { rows } = await at.bare.execute(`SELECT JSON ${names} FROM cells WHERE id IN (3, 4)`);
      expect(rows).toEqual([rows[0], rows[0]]);
    });

    test('the report says when decoding lost something', async () => {
      const query =
        'EXPLAIN SELECT * FROM lossy WHERE id = 1 AND m CONTAINS KEY 1700000000123 ALLOW FILTERING';
      const { explain, rows } = await at.client.execute(query);
      expect(explain?.notes).toContainEqual(expect.stringContaining('does not decode all of m exactly'));
      expect(rows.map((row) => row.get(0)).join()).toContain('does not decode');
      const exact = (await (await at.open({ encoding: { map: Map } })).execute(query)).explain;
      expect(exact).toMatchObject({ rows: { value: 1 } });
      expect(JSON.stringify(exact)).not.toContain('does not decode');
    });
  });
}
