import type { AdviceCode, Severity } from '@cql-explain/report';
import type cassandra from 'cassandra-driver';
import { upTo } from './shop.ts';

export interface Case {
  code: AdviceCode;
  cql: string;
  options?: cassandra.QueryOptions;
}

export interface Firing extends Case {
  severity: Severity;
  says: RegExp;
  /** Matched against the fixes' descriptions and CQL, in order. */
  offers?: RegExp;
  /** Left out of the run of every fix, where another case has the same fixes. */
  repeats?: true;
}

const UNPAGED = { fetchSize: 0 };
const ALL = { consistency: 5 };
const SORTED = "SELECT at FROM readings WHERE site = 'hub' AND sensor IN (0, 1) ORDER BY at DESC";

function batch(type: string, customers: number[], note = 'n') {
  const inserts = customers.map(
    (customer, id) =>
      `INSERT INTO orders (customer, id, note) VALUES (${1000 + customer}, ${id}, '${note}');`,
  );
  return `BEGIN ${type} BATCH ${inserts.join(' ')} APPLY BATCH`;
}

function fires(
  code: AdviceCode,
  ...cases: [Severity, string, RegExp, RegExp?, Partial<Firing>?][]
): Firing[] {
  return cases.map(([severity, cql, says, offers, more]) => ({ code, severity, cql, says, offers, ...more }));
}

function quiet(code: AdviceCode, ...statements: (string | [string, cassandra.QueryOptions])[]): Case[] {
  return statements.map((each) =>
    typeof each === 'string' ? { code, cql: each } : { code, cql: each[0], options: each[1] },
  );
}

const REPEATS = { repeats: true } as const;

// biome-ignore format: one case a line
export const FIRING: Firing[] = [
  ...fires('full-scan',
    ['warning', 'SELECT * FROM orders', /scans all of orders.*partition key customer.*~300 rows/, /LIMIT 100;/],
    ['warning', 'SELECT * FROM orders LIMIT 101', /scans all of orders/, undefined, REPEATS],
    ['warning', 'SELECT id FROM "Products" WHERE shelf_life = 2d LIMIT 1 ALLOW FILTERING', /tested on shelf_life.*LIMIT caps the rows returned/],
    ['info', 'SELECT * FROM tickets', /~1 row\b/, undefined, REPEATS]),
  ...fires('missing-index',
    ['warning', "SELECT id FROM orders WHERE status = 'refunded' ALLOW FILTERING", /no index of orders serves the condition on status/, /\(status\) USING 'sai';.*legacy_local_table.*PRIMARY KEY \(status, customer, id\)/],
    ['error', "SELECT id FROM orders WHERE status = 'refunded' AND total > 100", /refuses this because.*status and total/, /\(status\) USING 'sai';.*\(total\) USING 'sai';/],
    ['error', `SELECT id FROM "Products" WHERE "Maker" = 'm1'`, /of "Products" serves the condition on "Maker"/, /\."Products" \("Maker"\) USING 'sai'/],
    ['error', `SELECT id FROM "Products" WHERE sku = 's1'`, /Nearly every row has its own sku/, /^Keep a table with PRIMARY KEY \(sku, id\)/, REPEATS],
    ['error', "SELECT id FROM orders WHERE status = 'sent'", /~95% of the rows match/, /^Keep a table/, REPEATS],
    ['error', `SELECT id FROM "Products" WHERE tags CONTAINS 't1'`, /on tags/, /values\(tags\).*tags_element = 't1'/],
    ['error', `SELECT id FROM "Products" WHERE specs CONTAINS KEY 'k1'`, /on specs/, /keys\(specs\)/],
    ['error', `SELECT id FROM "Products" WHERE specs['k1'] = 'v1'`, /on specs/, /entries\(specs\)/],
    ['error', 'SELECT id FROM "Products" WHERE sizes = [1]', /on sizes/, /full\(sizes\)/],
    ['error', 'SELECT id FROM "Products" WHERE photo = 0x01', /on photo/, /^Add a legacy index/],
    ['error', 'SELECT id FROM "Products" ORDER BY look ANN OF [1, 1] LIMIT 1', /the search by look/, /\(look\) USING 'sai'/],
    ['error', "SELECT id FROM orders WHERE note LIKE '%te 7'", /on note/, /SASIIndex' WITH OPTIONS = \{'mode': 'CONTAINS'\}/],
    ['error', 'SELECT id FROM users WHERE age > 37', /on age/, /\(age\) USING 'sai';/],
    ['error', "SELECT id FROM users WHERE age = 3 AND town = 3", /on town/, /in place of users_age.*DROP INDEX/],
    ['error', "SELECT id FROM members WHERE plan = 'gold' AND town = 0", /on town\./, /^Add a storage-attached index \(SAI\) on town\./],
    ['warning', "SELECT at FROM readings WHERE site = 'hub' AND sensor = 0 AND value = 7 ALLOW FILTERING", /on value.*~600 rows/]),
  ...fires('unused-index',
    ['warning', 'SELECT id FROM users WHERE age IN (3, 4) ALLOW FILTERING', /users_age exists on age but is not used, because no index serves IN/, /age = 3; .*age = 4;/],
    ['warning', 'SELECT id FROM users WHERE age > 37 ALLOW FILTERING', /a legacy index serves = and not ranges/, /'sai'/],
    ['warning', "SELECT id FROM users WHERE roles CONTAINS 'w1' ALLOW FILTERING", /only the collection's keys/, /values\(roles\)/],
    ['warning', "SELECT id FROM members WHERE email > 'u9' ALLOW FILTERING", /does not serve ranges of text/, undefined, REPEATS],
    ['info', "SELECT id FROM users WHERE age = 3 AND plan = 'free'", /can combine indexes only if/, undefined, REPEATS]),
  ...fires('key-mismatch',
    ['error', "SELECT at FROM readings WHERE site = 's1'", /sensor is missing from the partition key \(site, sensor\).*would make it a full scan/, /^Add sensor.*PRIMARY KEY \(site, sensor, at, kind\)/],
    ['warning', "SELECT at FROM readings WHERE site = 's1' ALLOW FILTERING", /needs its ALLOW FILTERING because sensor is missing/, undefined, REPEATS],
    ['error', 'SELECT id FROM orders WHERE customer > 5', /partition key is stored by its hash, so customer can be looked up only with = or IN/],
    ['error', 'SELECT total FROM orders WHERE id = 5', /sorted by id only within a partition/, /PRIMARY KEY \(id, customer\)/],
    ['error', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 AND kind = 'k1'", /kind cannot be looked up while at/, /PRIMARY KEY \(\(site, sensor\), kind, at\).*ALLOW FILTERING;/],
    ['error', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 AND at > 5 AND kind = 'k1'", /the range on at ends/, /PRIMARY KEY \(\(site, sensor\), kind, at\)/, REPEATS],
    ['error', 'SELECT id FROM orders ORDER BY id DESC LIMIT 5', /in order only within one partition.*ALLOW FILTERING will not help/, /PRIMARY KEY \(day, id, customer\)/],
    ['error', 'SELECT id FROM orders WHERE customer = 1 ORDER BY total DESC', /total is not part of it/, /^Keep a table with PRIMARY KEY \(customer, total, id\).*total DESC, id ASC/],
    ['error', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 ORDER BY kind", /kind is in order only once at/, undefined, REPEATS],
    ['error', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 ORDER BY at ASC, kind ASC", /\(at DESC, kind ASC\) or its exact reverse/],
    ['error', "SELECT id FROM members WHERE id IN (1, 3) AND plan = 'free'", /index cannot be combined with IN/, /id = 1 AND plan.*id = 3 AND plan/],
    ['error', "SELECT id FROM orders WHERE status IN ('refunded', 'lost')", /adding an index would not make this statement run/, /PRIMARY KEY \(status, customer, id\)/],
    ['error', "SELECT id FROM orders WHERE status = 'sent' ORDER BY id", /status cannot be looked up.*ALLOW FILTERING will not help, because rows are in order only within one partition/, /PRIMARY KEY \(status, id, customer\)/],
    ['error', 'SELECT id FROM orders WHERE customer = 1 AND id > 1 AND id > 2', /conditions on id cannot be combined/],
    ['error', `SELECT id FROM "Products" WHERE id = 1 AND tags = {'t1'}`, /can test tags in this way/, /WHERE id = 1;/],
    ['error', 'SELECT DISTINCT site FROM readings', /must select all of the partition key/],
    ['error', 'SELECT count(*) FROM orders GROUP BY status', /groups must follow the primary key/],
    ['error', "UPDATE readings SET value = 1 WHERE site = 's1' AND at = 1 AND kind = 'k'", /nothing fixes sensor of the partition key/],
    ['error', "UPDATE orders SET total = 1 WHERE customer = 1", /must name whole rows, and nothing fixes id/],
    ['error', "DELETE FROM orders WHERE customer = 1 AND status = 'sent'", /status is not part of the key/, /test it with IF/],
    ['error', "DELETE FROM readings WHERE site = 's1' AND sensor = 0 AND kind = 'k'", /cannot pick by kind while at/],
    ['error', 'UPDATE orders SET id = 2 WHERE customer = 1 AND id = 1', /id is part of the primary key/],
    ['error', 'BEGIN BATCH DELETE FROM orders WHERE customer = 1; INSERT INTO orders (customer, total) VALUES (1, 1); APPLY BATCH', /statement 2 of this batch.*nothing fixes id/],
    ['error', 'BEGIN BATCH DELETE FROM users WHERE id = 1 IF EXISTS; DELETE FROM users WHERE id = 2; APPLY BATCH', /must stay within one partition/]),
  ...fires('empty-range',
    ['warning', 'SELECT id FROM orders WHERE customer = 1 AND id >= 5 AND id < 3', /lower bound of id is above its upper/, /id <= 5 AND id > 3;/],
    ['warning', 'SELECT id FROM orders WHERE customer = 1 AND id > 4 AND id <= 4', /both bounds of id are the same/, /id >= 4 AND id <= 4;/],
    ['warning', "SELECT at FROM readings WHERE site IN ('s1', 's2') AND sensor = 0 AND (at, kind) > (9, 'a') AND (at, kind) < (3, 'a')", /lower bound of at and kind/],
    ['warning', 'SELECT id FROM orders WHERE total > 9 AND total < 3 ALLOW FILTERING', /lower bound of total/],
    ['warning', 'SELECT id FROM orders WHERE customer IN ()', /IN list of customer is empty/],
    ['warning', 'DELETE FROM orders WHERE customer = 1 AND id > 5 AND id < 3', /changes nothing/]),
  ...fires('multi-partition-read',
    ['info', 'SELECT id FROM users WHERE id IN (1, 2)', /2 separate partition reads of users/, /id = 1; .*id = 2;/],
    ['info', `SELECT id FROM users WHERE id IN (${upTo(10)})`, /10 separate/, undefined, REPEATS],
    ['warning', `SELECT id FROM users WHERE id IN (${upTo(11)})`, /11 separate.* replica/],
    ['warning', `SELECT at FROM readings WHERE site IN ('s1', 's2', 's3') AND sensor IN (${upTo(4)})`, /IN on site and sensor makes this 12/]),
  ...fires('aggregate-scan',
    ['warning', 'SELECT count(*) FROM orders LIMIT 1', /reads ~300 rows of orders.*LIMIT.*saves nothing/],
    ['warning', "SELECT max(value) FROM readings WHERE site = 'hub' AND sensor = 0 AND at < 200", /~200 rows of readings/]),
  ...fires('coordinator-sort',
    ['warning', `${SORTED} LIMIT 5`, /read 2 partitions in full.*~600 rows to return ~5 rows.*removing ORDER BY would change/, /PER PARTITION LIMIT 5 LIMIT 5;/, { options: UNPAGED }],
    ['error', `${SORTED} LIMIT 5`, /refuses this while paging is on/, /sensor = 0 ORDER BY/]),
  ...fires('large-partition',
    ['warning', "SELECT at FROM readings WHERE site = 'hub' AND sensor = 0 AND at >= 400", /~200 rows from 1 partition of readings. The table's usual partition has ~5 rows/, /LIMIT 20;.*\(site, sensor, day\)/]),
  ...fires('tombstones-read',
    ['warning', "SELECT id FROM jobs WHERE queue = 'mail' LIMIT 3", /1100 tombstones.*deleted one at a time, because each dead row has one.*10 days.*LIMIT counts only live rows/, /lower bound on id.*range DELETE.*\(queue, day\)/]),
  ...fires('high-cardinality-index',
    ['warning', "SELECT id FROM users WHERE email = 'u1@zq.example'", /200 of 200 sampled values differ.*legacy index also/, /PRIMARY KEY \(email, id\)/],
    ['info', "SELECT id FROM members WHERE email = 'u1@zq.example'", /SAI stores such values well/, undefined, REPEATS],
    ['warning', "INSERT INTO users (id, email) VALUES (900, 'new')", /legacy index users_email/, /\(email\) USING 'sai'; DROP INDEX/]),
  ...fires('low-cardinality-index',
    ['warning', "SELECT id FROM users WHERE plan = 'free'", /~50% of the rows of users.*3 distinct values.*single partition/],
    ['warning', "SELECT id FROM users WHERE plan = 'free' LIMIT 5", /single partition/, undefined, REPEATS],
    ['warning', "SELECT id FROM members WHERE plan = 'free'", /members_plan so saves little over a scan, and fetches each match on its own\.$/, undefined, REPEATS],
    ['warning', "UPDATE users SET plan = 'gold' WHERE id = 901", /~50% of the rows of users share one value of plan/, /\(plan\) USING 'sai'/]),
  ...fires('lightweight-transaction',
    ['warning', 'UPDATE orders SET total = 1 WHERE customer = 900 AND id = 1 IF total = 0', /Paxos.*same customer of orders, not just to this row.*outcome is unknown/, /Move id into the partition key.*AND id = 1;/],
    ['warning', 'INSERT INTO members (id) VALUES (900) IF NOT EXISTS', /same id of members\./]),
  ...fires('consistency-all', ['info', 'INSERT INTO members (id) VALUES (900)', /At consistency ALL/, /LOCAL_QUORUM/, { options: ALL }]),
  ...fires('many-indexes',
    ['warning', "UPDATE users SET email = 'e', plan = 'p', age = 1, roles = roles + {'a': 'b'} WHERE id = 900", /4 indexes of users.*users_age, users_email, users_plan and users_roles/, /ASSUME 'DROP INDEX/]),
  ...fires('many-views', ['warning', "INSERT INTO tickets (id, state, team) VALUES (9, 'open', 'web')", /2 materialized views of tickets: tickets_by_state and tickets_by_team/]),
  ...fires('tombstones-written',
    ['warning', "INSERT INTO orders (customer, id, status, note) VALUES (900, 1, null, null)", /2 tombstones, because writing null to (status and note|note and status)/, /\(customer, id\) VALUES \(900, 1\);/],
    ['warning', 'UPDATE orders SET total = 1, note = null WHERE customer = 900 AND id = 1', /null to note/, /SET total = 1 WHERE/],
    ['warning', `INSERT INTO orders JSON '{"customer": 900, "id": 1}'`, /3 tombstones/, /DEFAULT UNSET;/],
    ['warning', 'INSERT INTO "Products" (id, tags) VALUES (900, {})', /assigning tags as a whole.*even if the row is new/, /\(id\) VALUES \(900\);.*frozen<set<text>>/],
    ['warning', `INSERT INTO "Products" (id, sku, tags) VALUES (900, 's', {'a'}) USING TTL 60`, /assigning tags/, /UPDATE "Products" USING TTL 60 SET sku = 's', tags = tags \+ \{'a'\} WHERE id = 900;/],
    ['info', "UPDATE tickets SET state = 'done' WHERE id = 1", /key of the view tickets_by_state/],
    ['warning', `DELETE FROM orders WHERE customer = 900 AND id IN (${upTo(21)})`, /21 tombstones/, /whole range or partition/],
    ['info', `UPDATE orders USING TTL 60 SET total = 1 WHERE customer = 900 AND id IN (${upTo(21)})`, /when its TTL runs out/]),
  ...fires('large-mutation',
    ['warning', batch('UNLOGGED', [1, 2, 3], 'x'.repeat(2000)), /above the 5 KiB at which Cassandra warns/],
    ['error', batch('UNLOGGED', [1, 2], 'x'.repeat(26_000)), /above the 50 KiB at which Cassandra rejects/],
    ['warning', `INSERT INTO orders (customer, id, note) VALUES (900, 1, '${'x'.repeat(102_400)}')`, /This write is 1024\d\d bytes/]),
  ...fires('multi-partition-batch',
    ['info', batch('UNLOGGED', [1, 2]), /2 partitions.*\d+ bytes, where Cassandra warns above 5 KiB/, /1001, 0, 'n'\); INSERT/],
    ['info', batch('UNLOGGED', upTo(10)), /10 partitions/, undefined, REPEATS],
    ['warning', batch('UNLOGGED', upTo(11)), /11 partitions/],
    ['warning', `DELETE FROM orders WHERE customer IN (${upTo(11).map((each) => 900 + each)})`, /This statement writes to 11 partitions/]),
  ...fires('logged-batch',
    ['info', batch('', [1, 2]), /batch log.*2 partitions.*removed from the log/, /BEGIN UNLOGGED BATCH/],
    ['warning', batch('', upTo(11)), /11 partitions/, undefined, REPEATS]),
];

/** Each is a step away from a case that fires. */
// biome-ignore format: one rule a line
export const QUIET: Case[] = [
  ...quiet('full-scan', 'SELECT * FROM orders LIMIT 100', 'SELECT * FROM orders WHERE token(customer) > 0', 'SELECT * FROM system.local'),
  ...quiet('missing-index',
    "SELECT id FROM orders WHERE customer = 1 AND status = 'refunded' ALLOW FILTERING",
    "SELECT id FROM orders WHERE status = 'sent' ALLOW FILTERING",
    'SELECT id FROM users WHERE age IN (3, 4) ALLOW FILTERING',
    'SELECT id FROM "Products" WHERE shelf_life = 2d ALLOW FILTERING',
    "SELECT id FROM members WHERE email = 'a'",
    "SELECT id FROM tickets_by_state WHERE id = 1 ALLOW FILTERING"),
  ...quiet('unused-index', 'SELECT id FROM users WHERE age IN (3)', 'SELECT id FROM users WHERE id = 1 AND age > 3 ALLOW FILTERING'),
  ...quiet('key-mismatch', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 ORDER BY at ASC, kind DESC", "SELECT id FROM orders WHERE status = 'refunded'"),
  ...quiet('empty-range', 'SELECT id FROM orders WHERE customer = 1 AND id >= 4 AND id <= 4', "SELECT at FROM readings WHERE site = 's1' AND sensor = 0 AND at > 1 AND at < 9"),
  ...quiet('multi-partition-read', 'SELECT id FROM users WHERE id IN (1, 1)', 'SELECT id FROM orders WHERE customer = 1 AND id IN (3, 4)'),
  ...quiet('aggregate-scan', "SELECT max(value) FROM readings WHERE site = 'hub' AND sensor = 0 AND at < 199"),
  ...quiet('coordinator-sort', [`${SORTED} PER PARTITION LIMIT 5 LIMIT 5`, UNPAGED]),
  ...quiet('large-partition', "SELECT at FROM readings WHERE site = 'hub' AND sensor = 0 AND at > 400"),
  ...quiet('tombstones-read', "SELECT id FROM jobs WHERE queue = 'mail' AND id >= 100"),
  ...quiet('high-cardinality-index', "SELECT id FROM users WHERE id = 1 AND email = 'a'", 'SELECT id FROM users WHERE age = 3', "INSERT INTO members (id, email) VALUES (900, 'new')"),
  ...quiet('low-cardinality-index', "SELECT id FROM users WHERE plan = 'gold'", "SELECT id FROM members WHERE plan = 'free' LIMIT 5", "UPDATE members SET plan = 'free' WHERE id = 900"),
  ...quiet('lightweight-transaction', 'UPDATE orders SET total = 1 WHERE customer = 900 AND id = 1'),
  ...quiet('consistency-all', ['INSERT INTO members (id) VALUES (900)', { consistency: 4 }]),
  ...quiet('many-indexes', "UPDATE users SET email = 'e', plan = 'p', age = 1 WHERE id = 900"),
  ...quiet('many-views', "UPDATE tickets SET state = 'done', title = 't' WHERE id = 1"),
  ...quiet('tombstones-written', `DELETE FROM orders WHERE customer = 900 AND id IN (${upTo(20)})`, `UPDATE "Products" SET tags = tags + {'a'}, sizes = [1] WHERE id = 900`),
  ...quiet('large-mutation', batch('UNLOGGED', [1, 2], 'x'.repeat(2000)), `INSERT INTO orders (customer, id, note) VALUES (900, 1, '${'x'.repeat(102_000)}')`),
  ...quiet('multi-partition-batch', `DELETE FROM orders WHERE customer IN (${upTo(10).map((each) => 900 + each)})`),
  ...quiet('logged-batch', batch('UNLOGGED', [1, 2])),
];

export const GOOD_STATEMENTS = [
  'SELECT * FROM users WHERE id = 1',
  'SELECT count(*) FROM orders WHERE customer = 1',
  "SELECT * FROM readings WHERE site = 'hub' AND sensor = 0 AND at > 100 AND at < 500",
  "SELECT * FROM readings WHERE site = 'hub' AND sensor = 0 LIMIT 300",
  "SELECT * FROM members WHERE plan = 'gold'",
  "INSERT INTO orders (customer, id, note) VALUES (900, 1, 'n') USING TTL 60",
  'DELETE FROM orders WHERE customer = 900 AND id = 1',
  batch('', [1, 1, 1], 'x'.repeat(3000)),
];
