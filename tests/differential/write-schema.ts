import type { Random } from './random.ts';
import { generateSchema } from './schema-generator.ts';

const PLAIN = ['int', 'text', 'bigint', 'decimal', 'varint', 'double', 'smallint', 'ascii', 'uuid'];

/** The shapes that only writes care about, beside the generated ones. */
export function generateWriteSchema(random: Random): string[] {
  const plain = (): string => random.pick(PLAIN);
  const order = (): string => random.pick(['ASC', 'DESC']);
  const view = (name: string, base: string, columns: string, key: string, filter = ''): string => {
    const names = key.replace(/[()]/g, '').split(', ');
    const where = names.map((column) => (filter.startsWith(`${column} `) ? filter : `${column} IS NOT NULL`));
    return `CREATE MATERIALIZED VIEW ${name} AS SELECT ${columns} FROM ${base} WHERE ${where.join(' AND ')} PRIMARY KEY (${key})`;
  };
  return [
    ...generateSchema(random, 7),
    `CREATE TABLE bags (k int, c ${plain()}, l list<${plain()}>, s set<${plain()}>, m map<${plain()}, ${plain()}>,
      p point, n ${plain()}, sl list<int> STATIC, sp point STATIC, sn int STATIC, PRIMARY KEY (k, c))
      WITH CLUSTERING ORDER BY (c ${order()})`,
    `CREATE TABLE sessions (k text PRIMARY KEY, a ${plain()}, secret text MASKED WITH DEFAULT, l list<text>,
      f frozen<map<int, int>>, fl frozen<list<int>>, fp frozen<point>, m map<text, frozen<set<int>>>)
      WITH default_time_to_live = 30000 AND gc_grace_seconds = 0`,
    `CREATE TABLE events (k int, c int, d ${plain()}, a ${plain()}, b int, s set<int>, p point, PRIMARY KEY (k, c, d))
      WITH CLUSTERING ORDER BY (c ${order()}, d ${order()})`,
    view('events_by_a', 'events', 'k, c, d, a, s', 'a, k, c, d'),
    view('events_by_b', 'events', '*', '(k, b), d, c', 'c > 0'),
    view('events_by_c', 'events', 'k, c, d, b', 'c, d, k'),
    view('events_keys', 'events', 'k, c, d', 'd, k, c', 'k IN (1, -1)'),
    view('events_all', 'events', '*', '(c, k), d'),
    `CREATE TABLE people (k int PRIMARY KEY, a text, b ${plain()}, l list<int>) WITH default_time_to_live = 40000`,
    view('people_by_a', 'people', 'k, a, l', 'a, k'),
    'CREATE TABLE padding (k text PRIMARY KEY, v text)',
    'CREATE TABLE links (k int, c text, PRIMARY KEY (k, c))',
    'CREATE TABLE totals (k0 int PRIMARY KEY, n counter)',
  ];
}
