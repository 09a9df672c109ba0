import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { type Shop, upTo } from './shop.ts';

export function tombstonesSuite(shop: () => Shop) {
  describe('the origin of tombstones', () => {
    beforeAll(async () => {
      const { client, load } = shop();
      const ids = (count: number, from = 0) => upTo(count).map((id) => [from + id]);
      await client.execute('CREATE TABLE two (k text, id int, a text, b text, PRIMARY KEY (k, id))');
      await client.execute('CREATE TABLE one (k text, id int, a text, PRIMARY KEY (k, id))');
      await client.execute('CREATE TABLE bags (id int PRIMARY KEY, items set<int>)');
      await load("INSERT INTO two (k, id, a, b) VALUES ('expired', ?, 'a', 'b') USING TTL 1", ids(600));
      await load("INSERT INTO two (k, id, a, b) VALUES ('expired', ?, 'a', 'b')", ids(3, 600));
      await load("INSERT INTO one (k, id, a) VALUES ('expired', ?, 'a') USING TTL 1", ids(1100));
      await load("INSERT INTO one (k, id, a) VALUES ('expired', ?, 'a')", ids(3, 1100));
      await load("INSERT INTO one (k, id, a) VALUES ('expiring', ?, 'a') USING TTL 1", ids(1100));
      await load("INSERT INTO one (k, id, a) VALUES ('expiring', ?, 'a') USING TTL 9999", ids(3, 5000));
      await load("INSERT INTO two (k, id, a, b) VALUES ('nulls', ?, 'a', null)", ids(1200));
      await client.execute(
        `UPDATE bags SET items = items + {-1}, items = items - {${upTo(1100)}} WHERE id = 1`,
      );
      await load("INSERT INTO tickets (id, state) VALUES (?, 'new')", ids(1100, 100));
      await load("UPDATE tickets SET state = 'old' WHERE id = ?", ids(1100, 100));
      await sleep(1100);
    });

    const cases = [
      ["SELECT * FROM jobs WHERE queue = 'mail'", /deleted one at a time/],
      [
        "SELECT * FROM two WHERE k = 'expired'",
        /TTL expiry and not from DELETE, because each dead row has ~2/,
      ],
      [
        "SELECT * FROM one WHERE k = 'expiring'",
        /TTL expiry and not from DELETE, because live rows beside them have a TTL/,
      ],
      ["SELECT * FROM one WHERE k = 'expired'", /either row deletes, or TTL expiry.*counts the two alike/],
      ["SELECT a FROM two WHERE k = 'nulls'", /nulls written to b,/],
      ['SELECT * FROM bags WHERE id = 1', /elements of items that were removed/],
      ["SELECT * FROM tickets_by_state WHERE state = 'new'", /view updates.*changes in tickets/],
    ] as const;
    it.each(cases)('is inferred for %s', async (cql, origin) => {
      for (const mode of ['EXPLAIN', 'EXPLAIN ANALYZE']) {
        const [advice] = await shop().advice('tombstones-read', `${mode} ${cql}`);
        expect(advice?.message, mode).toMatch(origin);
        expect(advice?.message).toContain('most likely');
      }
    });

    it('is seen from the past over protocol v5, where the counts cannot tell expiry from deletes', async () => {
      const { server, keyspace } = shop();
      const client = await WireClient.open(server, { version: 5 });
      const plan = async (table: string, where: string) => {
        const { customPayload } = await client.query(
          `EXPLAIN SELECT id FROM ${keyspace}.${table} WHERE ${where} LIMIT 2`,
        );
        return customPayload?.get('explain')?.toString();
      };
      try {
        expect(await plan('one', "k = 'expired'")).toContain(
          'the rows just before the first live one have expired',
        );
        expect(await plan('jobs', "queue = 'mail'")).toContain('deleted one at a time');
      } finally {
        await client.close();
      }
    });
  });
}
