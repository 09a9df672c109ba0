import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '@cql-explain/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PEERS, peer, SCAN, slowPeer } from './slow-node.ts';
import { flagsFor, ONE_REPLICA, PATIENTLY, sandbox } from './support.ts';
import { terminal } from './terminal.ts';

const box = sandbox();
const ESCAPE = '\u001b[';

async function shopServer() {
  const init = `CREATE KEYSPACE shop WITH replication = ${ONE_REPLICA};
    CREATE TABLE shop."Orders" (id int PRIMARY KEY, status text, "Total" decimal)`;
  const server = await startServer({ port: 0, nodes: 1, auth: true, init });
  onTestFinished(() => server.close());
  return `cql-explain shell ${flagsFor(server).join(' ')} -u cassandra`;
}

test('a session: password, paste, completion, colour and history', async () => {
  const shell = await shopServer();
  const { type, press, shows, screen, coloured } = await terminal(box, shell);
  await shows(/^Password:$/);
  await type('cassandrx\u007fa\r');
  await shows(/^Password:\nConnected to .* as cassandra \(Cassandra 5.*\n.*\ncassandra@cql>$/);

  await type('use sh\t');
  await shows(/> use shop$/);
  await type(`;\rBEGIN BATCH\r\tINSERT INTO "Orders" (id, status) VALUES (1, '東京'); -- first\r`);
  await type(`INSERT INTO "Orders" (id, status) VALUES (2, blobAsText(0x1b5b324a));\rAPPLY BATCH;\r`);
  await shows(
    /cassandra@cql:shop> BEGIN BATCH\n +\.\.\. +INSERT.*\n +\.\.\. INSERT.*\n +\.\.\. APPLY BATCH;\n.*shop>$/,
  );

  for (const [keys, line] of [
    ['EXPL', /> EXPLAIN$/],
    ['(ANA', /\(ANALYZE$/],
    [') SELECT id, status FROM Or', /FROM "Orders"$/],
    [' WHERE Tot', /WHERE "Total"$/],
  ] as const) {
    await type(`${keys}\t`);
    await shows(line);
  }
  await type(' = 1;\r');
  await shows(
    /Invalid request: [\s\S]*ALLOW FILTERING\n\n[\s\S]*\(Actual\)\n[\s\S]*missing-index[\s\S]*shop>$/,
  );
  expect(await coloured()).toContain(`${ESCAPE}32mCREATE INDEX`);

  await type('EXPLAIN ANALYZE SELECT id, status\rFROM "Orders";\r');
  await shows(/\(2 rows\)\n\n[\s\S]*full scan[\s\S]*shop>$/);
  expect(await screen()).toContain(' id | status\n----+---------\n  1 |    東京\n  2 | \\x1b[2J\n');

  await type("DROP TABLE\r'unfinished");
  await press('C-c');
  await shows(/unfinished\^C\ncassandra@cql:shop>$/);
  await type("CREATE ROLE ann WITH\rPASSWORD = 'hunter2';\r");
  await shows(/hunter2';\n.*shop>$/);
  await press('C-d');
  await shows(/status 0\n[\s\S]* icanon [\s\S]*(?<!-)echo /);

  const history = join(box.folder, '.cassandra/cql_explain_history');
  expect(statSync(history).mode & 0o777).toBe(0o600);
  expect(readFileSync(history, 'utf8')).not.toMatch(/hunter2|cassandra/);
  const next = await terminal(box, `NO_COLOR=1 ${shell} -p cassandra -k shop`);
  await next.shows(/shop>$/);
  await next.press('Up', 'Enter');
  await next.shows(/> EXPLAIN ANALYZE SELECT id, status FROM "Orders";\n[\s\S]*\(Actual\)[\s\S]*shop>$/);
  expect(await next.coloured()).not.toContain(ESCAPE);
});

test('with a script on standard input, the password still comes from the terminal', async () => {
  const shell = await shopServer();
  const { type, shows } = await terminal(box, `echo 'DESC KEYSPACES' | ${shell}; ${shell} -e EXIT`);
  await shows(/^Password:$/);
  await type('cassandra\r');
  await shows(/^Password:\n\nshop .*\n[\s\S]*\nPassword:$/);
  await type('\u0003');
  await shows(/\ncql-explain: No password was given\nstatus 2\n/);
});

test.each(PEERS)('against %s, a long ANALYZE shows progress, and Ctrl-C keeps the shell', async (kind) => {
  const slow = await slowPeer(kind);
  const { type, press, shows } = await terminal(box, `cql-explain shell ${flagsFor(slow).join(' ')} -k k`);
  await shows(/cql:k>$/);
  await type(`PAGING 2\rEXPLAIN (ANALYZE, TIMEOUT 5m) ${SCAN};\rTRUNCATE t;\r`);
  await vi.waitFor(() => expect(slow.pagesAsked()).toBe(3), PATIENTLY);
  const known = kind === 'a node' ? 'timed run, 4 rows in 2 pages' : 'running';
  await shows(new RegExp(`FROM t;\\n[\\d.]+ s: ${known}. Ctrl-C stops it.$`));
  await press('C-c');
  await shows(/FROM t;\nStopped.\ncql:k>$/);
  await vi.waitFor(() => expect(slow.node.connections.at(-1)?.socket.closed).toBe(true), PATIENTLY);
  slow.release();
  await type('SELECT count(*) FROM t;\r');
  await shows(/ 20\n\n\(1 row\)\n[\s\S]*cql:k>$/);
  expect(slow.pagesAsked()).toBe(3);
});

test('pages wait for a key, and what was pasted after the statement waits for them', async () => {
  const address = await peer('a node');
  const { type, shows, screen } = await terminal(
    box,
    `cql-explain shell ${flagsFor(address).join(' ')} -k k`,
  );
  await shows(/cql:k>$/);
  await type(`PAGING 3\r${SCAN};\rCONSISTENCY\r`);
  await shows(/ p\n-+\n( +\d+\n){3}\n---MORE---.*$/);
  await type(' ');
  await shows(/( p\n-+\n( +\d+\n){3}\n){2}---MORE---.*$/);
  await type('q');
  await shows(/\n\(the first 6 rows\)\ncql:k> CONSISTENCY\nCurrent consistency level is ONE.\ncql:k>$/);
  expect(await screen()).not.toContain('MORE');
  expect(address.node.statements.filter((cql) => cql === SCAN)).toHaveLength(2);
});

test('on a terminal, the demo stays in the shell', async () => {
  const { type, shows, screen } = await terminal(box, 'cql-explain demo');
  await shows(/Your turn[\s\S]*cql:shop>$/);
  const suggestions = (await screen()).match(/^ {2}EXPLAIN .*;$/gm) ?? [];
  expect(suggestions).toHaveLength(3);
  await type(`CLEAR\r${suggestions.join('\r')}\rexit\r`);
  await shows(/> exit\nstatus 0\n/);
  expect((await screen()).match(/\((Estimated|Actual)\)$/gm)).toEqual([
    '(Estimated)',
    '(Actual)',
    '(Estimated)',
  ]);
});
