import { decodeText, unpackElements, unpackEntries } from '@cql-explain/values/internal';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Random } from '../differential/random.ts';
import { DdlGenerator } from './ddl-generator.ts';
import { catalogOf, responseLines } from './observe.ts';
import { rowsOf, type Session, simulatorSession } from './session.ts';
import { opening } from './transcript.ts';

let session: Session;

beforeEach(async () => {
  session = await simulatorSession();
  for (const statement of opening('ks')) await session.run(statement);
});
afterEach(() => session.close());

const answer = async (query: string) => responseLines(await session.run(query), true).join('\n');

test('Java functions and triggers are refused by name', async () => {
  expect(
    await answer("CREATE FUNCTION f () CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return 1;'"),
  ).toMatch(/^invalid: User-defined functions are not supported by the simulator/);
  expect(await answer("CREATE TRIGGER audit ON anchor USING 'com.example.Audit'")).toMatch(
    /^invalid: Triggers are not supported by the simulator/,
  );
});

test('DESCRIBE comes in pages that add up to the whole', async () => {
  const whole = await rowsOf(session, 'DESCRIBE FULL SCHEMA');
  const pages = [];
  let pagingState: Buffer | undefined;
  do {
    const page = await rowsOf(session, 'DESCRIBE FULL SCHEMA', { pageSize: 5, pagingState });
    pages.push(page.rows);
    pagingState = page.pagingState;
  } while (pagingState);
  expect(pages.flat()).toEqual(whole.rows);
  expect(pages).toHaveLength(Math.floor(whole.rows.length / 5) + 1);
});

test('a later page of DESCRIBE is refused once the schema has changed', async () => {
  const { pagingState } = await rowsOf(session, 'DESCRIBE SCHEMA', { pageSize: 1 });
  await session.run('ALTER TABLE anchor ADD v int');
  await expect(rowsOf(session, 'DESCRIBE SCHEMA', { pageSize: 1, pagingState })).rejects.toThrow(
    'The schema has changed',
  );
  await expect(rowsOf(session, 'DESCRIBE SCHEMA', { pagingState: Buffer.of(1) })).rejects.toThrow(
    'Invalid paging state',
  );
});

test("DESCRIBE CLUSTER gives each token's replicas in the keyspace in use", async () => {
  const [cluster] = (await rowsOf(session, 'DESCRIBE CLUSTER')).rows;
  const [local] = (await rowsOf(session, 'SELECT tokens FROM system.local')).rows;
  const owners = unpackEntries(cluster?.[3] ?? Buffer.of());
  expect(
    owners.map(([token, replicas]) => [decodeText(token), unpackElements(replicas).map(decodeText)]),
  ).toEqual(
    unpackElements(local?.[0] ?? Buffer.of()).map((token) => [decodeText(token), ['/127.0.0.1:7000']]),
  );
});

test('a new index and a new view hold the rows that were there before', async () => {
  await session.run('CREATE TABLE t (k int PRIMARY KEY, v text)');
  await session.run("INSERT INTO t (k, v) VALUES (1, 'one')");
  await session.run('CREATE INDEX ON t (v)');
  await session.run(
    'CREATE MATERIALIZED VIEW by_v AS SELECT * FROM t WHERE v IS NOT NULL AND k IS NOT NULL PRIMARY KEY (v, k)',
  );
  expect(await answer("SELECT k FROM t WHERE v = 'one'")).toBe('k int\n1');
  expect(await answer("SELECT k FROM by_v WHERE v = 'one'")).toBe('k int\n1');
});

test.each([1, 2, 3])('running what DESCRIBE prints builds the same schema again: seed %i', async (seed) => {
  const generator = new DdlGenerator(new Random(seed));
  let { keyspace } = await catalogOf(session, 'ks');
  for (let count = 0; keyspace && count < 80; count++) {
    const query = generator.next(keyspace);
    // DESCRIBE prints compact tables as comments, as Cassandra does.
    if (query.includes('COMPACT')) continue;
    const { message } = await session.run(query);
    expect(message, query).not.toMatchObject({ code: 'server-error' });
    if (message.kind === 'schema-change') ({ keyspace } = await catalogOf(session, 'ks'));
  }
  const described = async () =>
    (await rowsOf(session, 'DESCRIBE KEYSPACE ks')).rows.map((row) => String(row[3]));
  const statements = await described();
  await session.run('DROP KEYSPACE ks');
  for (const statement of statements)
    expect(await answer(statement), statement).toMatch(/^(CREATED|UPDATED)/);
  expect(statements.length).toBeGreaterThan(3);
  expect(await described()).toEqual(statements);
});
