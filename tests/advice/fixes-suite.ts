import type { Fix } from '@cql-explain/report';
import { describe, expect, it, vi } from 'vitest';
import { FIRING, type Firing } from './cases.ts';
import { titled } from './rules-suite.ts';
import type { Shop } from './shop.ts';

const isDdl = (cql: string) => /^(CREATE|DROP)/.test(cql);

/** Runs every fix that has CQL, explains again, and puts the schema back. */
export function fixesSuite(shop: () => Shop) {
  describe('fixes', () => {
    it.each(titled(FIRING.filter(({ repeats }) => !repeats)))('cure %s', async (_, firing) => {
      const { advice } = await shop().report(`EXPLAIN ${firing.cql}`, firing.options);
      const own = advice.find(({ code }) => code === firing.code)?.fixes ?? [];
      expect(own).not.toEqual([]);
      for (const fix of own) {
        const elsewhere = advice
          .flatMap(({ fixes }) => fixes)
          .find((other) => other.cql.length > 0 && fix.description.startsWith(other.description));
        const spelt = fix.cql.length > 0 ? fix : elsewhere;
        if (spelt) await tryFix(shop(), firing, spelt);
      }
    });
  });
}

async function tryFix(shop: Shop, { code, cql, options }: Firing, fix: Fix) {
  const { client } = shop;
  const reads = cql.startsWith('SELECT');
  const bare = cql.replace(' ALLOW FILTERING', '');
  const before = reads
    ? await client.execute(`${bare} ALLOW FILTERING`, [], { fetchSize: 0 }).catch(() => undefined)
    : undefined;
  const expected = before && sorted(before.rows);

  const undo: string[] = [];
  try {
    for (const ddl of fix.cql.filter(isDdl)) {
      const reverse = await reverseOf(shop, ddl);
      await client.execute(ddl);
      undo.unshift(reverse);
    }
    const given = fix.cql.filter((each) => !isDdl(each));
    const statements = given.length > 0 ? given : [bare];
    const copied = await copyRows(shop, cql, fix);
    const changesResults = /changes the results/.test(fix.tradeoff ?? '') || /\bLIMIT\b/.test(cql);
    // An index is built in the background. Until then reads through it fail, or with SASI miss rows.
    await vi.waitFor(
      async () => {
        const rows = [];
        for (const statement of reads || given.length > 0 ? statements : [])
          rows.push(...((await client.execute(statement, [], options)).rows ?? []));
        if (expected && copied && !changesResults) expect(sorted(rows), fix.description).toEqual(expected);
      },
      { timeout: 30_000, interval: 100 },
    );
    for (const statement of statements) {
      const after = await shop.report(`EXPLAIN ${statement}`, options);
      expect(after.refused, statement).toBeUndefined();
      expect(
        after.advice.map((each) => each.code),
        statement,
      ).not.toContain(code);
    }
  } finally {
    for (const ddl of undo) await client.execute(ddl);
  }
}

function sorted(rows: readonly unknown[]) {
  return rows.map((row) => JSON.stringify(row)).sort();
}

async function reverseOf({ client, keyspace }: Shop, ddl: string) {
  const [, verb, kind, name] = /^(CREATE|DROP) (?:CUSTOM )?(INDEX|TABLE) (?:\w+\.)?(\w+)/.exec(ddl) ?? [];
  if (verb === 'CREATE') return `DROP ${kind} ${name}`;
  return (await client.execute(`DESCRIBE INDEX ${keyspace}.${name}`)).first().create_statement;
}

/** Fills a new table from the old one. False where its key has a column that the old one lacks. */
async function copyRows(shop: Shop, original: string, { cql }: Fix) {
  const [, target] = /^CREATE TABLE (\S+)/.exec(cql[0] ?? '') ?? [];
  if (target === undefined) return true;
  if (/\(day |, day |_element |_key /.test(cql[0] ?? '')) return false;
  const { rows } = await shop.client.execute(`SELECT JSON * FROM ${/FROM (\S+)/.exec(original)?.[1]}`);
  const key = /PRIMARY KEY \((.*?\))/.exec(cql[0] ?? '')?.[1]?.match(/\w+/g) ?? [];
  const whole = rows
    .map((row) => row['[json]'])
    .filter((json) => key.every((column) => JSON.parse(json)[column] !== null));
  await shop.load(
    `INSERT INTO ${target} JSON ?`,
    whole.map((json) => [json]),
  );
  return true;
}
