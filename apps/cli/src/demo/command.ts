import { decodeSideband } from '@cql-explain/protocol';
import { type Report, renderReport } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import cassandra from 'cassandra-driver';
import { Command } from 'commander';
import { shopScript } from './shop.ts';

const QUERY = "SELECT * FROM orders WHERE status = 'refunded'";

export function demoCommand(): Command {
  return new Command('demo')
    .description('show an estimate, a measurement and a fix, on an embedded cluster')
    .addHelpText('after', '\nExample:\n  cql-explain demo')
    .action(demo);
}

async function demo(): Promise<void> {
  console.log('Starting three embedded nodes, with the orders of a small shop.');
  const server = await startServer({ port: 0, init: shopScript() });
  const client = new cassandra.Client({
    contactPoints: [`${server.host}:${server.port}`],
    localDataCenter: 'datacenter1',
    keyspace: 'shop',
    queryOptions: { consistency: cassandra.types.consistencies.quorum },
  });
  try {
    await tour(client);
  } finally {
    await client.shutdown();
    await server.close();
  }
}

async function tour(client: cassandra.Client): Promise<void> {
  console.log('\n1. What would this query cost? EXPLAIN samples the table, and does not run it.');
  const estimate = await explain(client, `EXPLAIN ${QUERY} ALLOW FILTERING`);

  console.log('\n2. What does it cost? EXPLAIN ANALYZE runs it.');
  await explain(client, `EXPLAIN (ANALYZE, ADVICE OFF) ${QUERY} ALLOW FILTERING`);

  const index = estimate.advice
    .flatMap(({ fixes }) => fixes)
    .find(({ cql }) => cql.some((statement) => statement.includes(' INDEX ')));
  if (index !== undefined) {
    console.log('\n3. Add the index that the advice offers, and measure again.\n');
    for (const statement of index.cql) {
      console.log(`> ${statement}`);
      await client.execute(statement);
    }
    await explain(client, `EXPLAIN (ANALYZE, ADVICE OFF) ${QUERY}`);
  }
  console.log(
    '\nFor your own cluster: cql-explain serve --port 9043 --upstream host:9042, then cqlsh 127.0.0.1 9043',
  );
}

async function explain(client: cassandra.Client, statement: string): Promise<Report> {
  const { info } = await client.execute(statement);
  const report = decodeSideband(info.customPayload);
  if (report === undefined) throw new Error('The server sent no report');
  console.log(`\n> ${statement};\n\n${renderReport(report)}`);
  return report;
}
