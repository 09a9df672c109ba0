import type { Random } from '../differential/random.ts';

/** `r` has every kind of tombstone. `x` has indexes, and each of its rows is written once. */
export const RANDOM_SCHEMA = [
  'CREATE TABLE r (k int, c int, d int, a int, b int, m map<int, int>, s int STATIC, PRIMARY KEY (k, c, d)) WITH CLUSTERING ORDER BY (c ASC, d DESC)',
  'CREATE TABLE x (k int, c int, sai int, legacy int, sasi int, plain int, PRIMARY KEY (k, c))',
  "CREATE INDEX ON x (sai) USING 'sai'",
  'CREATE INDEX ON x (legacy)',
  "CREATE CUSTOM INDEX ON x (sasi) USING 'org.apache.cassandra.index.sasi.SASIIndex'",
];

const KEYS = 8;

export function randomWrite(random: Random, step: number): string {
  const small = () => random.int(0, 4);
  const maybeNull = () => (random.chance(0.2) ? 'null' : small());
  const [k, c, d] = [random.int(0, KEYS), small(), small()];
  // Out of order, but never tied: a tie between range deletes depends on how Cassandra stores them.
  const time = `TIMESTAMP ${(step + random.int(0, 150)) * 1000 + step}`;
  const using = `USING ${time}${random.chance(0.15) ? ' AND TTL 500' : ''}`;
  const row = `k = ${k} AND c = ${c} AND d = ${d}`;
  return random.weighted([
    [
      20,
      () =>
        `INSERT INTO r (k, c, d, a, b) VALUES (${k}, ${c}, ${d}, ${maybeNull()}, ${maybeNull()}) ${using}`,
    ],
    [
      12,
      () =>
        `INSERT INTO x (k, c, sai, legacy, sasi, plain) VALUES (${k}, ${step}, ${c}, ${d}, ${small()}, ${maybeNull()})`,
    ],
    [3, () => `UPDATE r ${using} SET m = ${random.pick(['', 'm + '])}{${small()}: 1} WHERE ${row}`],
    [1, () => `UPDATE r ${using} SET s = ${maybeNull()} WHERE k = ${random.int(0, KEYS + 3)}`],
    [2, () => `DELETE ${random.pick(['a', 'm', `m[${small()}]`])} FROM r USING ${time} WHERE ${row}`],
    [3, () => `DELETE FROM r USING ${time} WHERE ${row}`],
    [2, () => `DELETE FROM r USING ${time} WHERE k = ${k} ${random.chance(0.1) ? '' : slice(random)}`],
  ]);
}

function slice(random: Random): string {
  const bound = (column: string) =>
    `AND ${column} ${random.pick(['<', '<=', '>', '>='])} ${random.int(0, 4)}`;
  const c = random.int(0, 4);
  return random.pick([
    `AND c = ${c}`,
    `AND c = ${c} ${bound('d')}`,
    `AND c > ${c} AND c <= ${c + 2}`,
    bound('c'),
  ]);
}

export function randomRead(random: Random): string {
  const maybe = (text: string, probability = 0.3) => (random.chance(probability) ? text : '');
  const small = () => random.int(0, 4);
  const key = `k = ${random.int(0, KEYS + 3)}`;
  const keys = `k IN (${random.some([0, 1, 2, 3, 4, 9, 10], 2, 4)})`;
  const limit = maybe(`LIMIT ${random.int(1, 12)}`);
  const limits = `${maybe(`PER PARTITION LIMIT ${random.int(1, 4)}`)} ${limit}`;
  const columns = random.pick(['*', 'k, c, d, a']);
  const filter = random.pick([
    `a = ${small()}`,
    `s = ${small()}`,
    `d > ${small()}`,
    `m CONTAINS KEY ${small()}`,
  ]);
  const indexed = random.pick([
    `sai = ${small()}`,
    `sai > ${small()}`,
    `legacy = ${small()}`,
    `sasi = ${small()}`,
  ]);
  return random.weighted([
    [
      4,
      () =>
        `SELECT ${columns} FROM r WHERE ${key} ${maybe(slice(random), 0.7)} ${maybe('ORDER BY c DESC')} ${limits}`,
    ],
    [1, () => `SELECT ${columns} FROM r WHERE ${key} AND c IN (1, 3) AND d IN (${small()}, 2) ${limits}`],
    [2, () => `SELECT ${columns} FROM r WHERE ${keys} ${maybe(slice(random))} ${limits}`],
    [1, () => `SELECT ${columns} FROM r ${limits}`],
    [2, () => `SELECT ${columns} FROM r WHERE ${maybe(`${key} AND`)} ${filter} ${limits} ALLOW FILTERING`],
    [1, () => `SELECT DISTINCT k ${maybe(', s')} FROM r ${limit}`],
    [1, () => `SELECT count(*) FROM r ${maybe(`WHERE ${random.pick([key, keys])}`, 0.7)}`],
    [
      3,
      () =>
        `SELECT * FROM x WHERE ${indexed} ${maybe(`AND ${key}`)} ${maybe(`AND plain = ${small()}`)} ${limit} ALLOW FILTERING`,
    ],
  ]);
}
