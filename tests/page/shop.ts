import { decodeSideband } from '@cql-explain/protocol';
import type { Report } from '@cql-explain/report';
import type { PageEntry } from '@cql-explain/report/internal';
import { startServer } from '@cql-explain/server';
import cassandra from 'cassandra-driver';
import { shopScript } from '../../apps/cli/src/demo/shop.ts';
import { connect } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

export const SCAN = "SELECT * FROM orders WHERE status = 'refunded' ALLOW FILTERING";

export interface Shop {
  run(cql: string): Promise<void>;
  explain(cql: string, options?: string): Promise<Report>;
  /** The estimate first, since a run may write and teaches the cost model. */
  analyze(cql: string, options?: string): Promise<Required<Pick<PageEntry, 'report' | 'estimate'>>>;
  close(): Promise<void>;
}

/** The demo's shop on an embedded cluster, with some orders deleted. */
export async function startShop(): Promise<Shop> {
  const deletions = Array.from(
    { length: 400 },
    (_, at) => `DELETE FROM shop.orders WHERE customer_id = ${5 * at + 1} AND order_id = 0`,
  );
  const server = await startServer({
    port: 0,
    init: [shopScript(), ...deletions].join(';\n'),
    engine: PATIENT_ENGINE,
  });
  const client = await connect(server, {
    keyspace: 'shop',
    queryOptions: { consistency: cassandra.types.consistencies.quorum },
  });

  async function explain(cql: string, options: string = 'VERBOSE'): Promise<Report> {
    const report = decodeSideband((await client.execute(`EXPLAIN (${options}) ${cql}`)).info.customPayload);
    if (report === undefined) throw new Error(`No report for ${cql}`);
    return report;
  }
  return {
    explain,
    async run(cql) {
      await client.execute(cql);
    },
    async analyze(cql, options = 'VERBOSE') {
      const estimate = await explain(cql, options);
      return { estimate, report: await explain(cql, `ANALYZE, ${options}`) };
    },
    async close() {
      await client.shutdown();
      await server.close();
    },
  };
}
