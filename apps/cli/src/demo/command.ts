import type { Report } from '@cql-explain/report';
import { renderText } from '@cql-explain/report/internal';
import { Command } from 'commander';
import { type Connection, openConnection } from '../connection/index.ts';
import { USUAL_STYLE } from '../shell/output/cell-text.ts';
import { converse } from '../shell/prompt/converse.ts';
import { type Settings, USUAL_SETTINGS } from '../shell/settings.ts';
import { paletteFor } from '../terminal/colours.ts';
import { shopScript } from './shop.ts';

const QUERY = "SELECT * FROM orders WHERE status = 'refunded'";
/** The tour reads as an application would. */
const AS_A_DRIVER = { consistency: 'QUORUM', pageSize: 5000 } as const;
const AT_THE_PROMPT: Settings = { ...USUAL_SETTINGS, consistency: 'QUORUM' };
const TIMEOUT_MS = 60_000;

const YOUR_TURN = `
Your turn. The data is in memory, so nothing here can do harm. HELP lists the commands, and EXIT leaves.
  EXPLAIN SELECT * FROM orders WHERE total > 200;
  EXPLAIN ANALYZE SELECT * FROM orders WHERE customer_id IN (7, 8, 9);
  EXPLAIN DELETE FROM orders WHERE customer_id = 7;
`;

export function demoCommand(): Command {
  return new Command('demo')
    .description(
      'show an estimate, a measurement and a fix on an embedded cluster; on a terminal, then a shell',
    )
    .addHelpText('after', '\nExample:\n  cql-explain demo')
    .action(demo);
}

async function demo(): Promise<void> {
  console.log('Starting three embedded nodes, with the orders of a small shop.');
  // Loaded here, so that the other commands start without it.
  const { startServer } = await import('@cql-explain/server');
  const server = await startServer({ port: 0, init: shopScript() });
  let connection: Connection | undefined;
  try {
    const { host, port } = server;
    const timeouts = { connectTimeoutMs: TIMEOUT_MS, requestTimeoutMs: TIMEOUT_MS };
    connection = await openConnection({ host, port, keyspace: 'shop', ...timeouts });
    await tour(connection);
    console.log('\nFor your own cluster: cql-explain shell host 9042 -u name');
    if (!process.stdin.isTTY || !process.stdout.isTTY) return;
    console.log(YOUR_TURN);
    await converse(connection, { style: USUAL_STYLE, settings: AT_THE_PROMPT });
  } finally {
    connection?.close();
    await server.close();
  }
}

async function tour(connection: Connection): Promise<void> {
  console.log('\n1. What would this query cost? EXPLAIN samples the table, and does not run it.');
  const estimate = await explain(connection, `EXPLAIN ${QUERY} ALLOW FILTERING`);

  console.log('\n2. What does it cost? EXPLAIN ANALYZE runs it.');
  await explain(connection, `EXPLAIN (ANALYZE, ADVICE OFF) ${QUERY} ALLOW FILTERING`);

  const index = estimate.advice
    .flatMap(({ fixes }) => fixes)
    .find(({ cql }) => cql.some((statement) => statement.includes(' INDEX ')));
  if (index === undefined) return;
  console.log('\n3. Add the index that the advice offers, and measure again.\n');
  for (const statement of index.cql) {
    console.log(`> ${statement}`);
    await connection.execute(statement);
  }
  await explain(connection, `EXPLAIN (ANALYZE, ADVICE OFF) ${QUERY}`);
}

async function explain(connection: Connection, statement: string): Promise<Report> {
  const report = await connection.explain(statement, AS_A_DRIVER);
  console.log(`\n> ${statement};\n\n${renderText(report, paletteFor(process.stdout).paint)}`);
  return report;
}
