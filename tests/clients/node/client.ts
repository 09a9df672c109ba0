import cassandra from 'cassandra-driver';
import type { Job, JobResult, Step, StepResult } from '../job.ts';

/** The Node driver needs no process of its own. It has neither v5 nor compression. */
export async function runNodeJob({ targets, steps, username, password }: Job): Promise<JobResult> {
  const results: JobResult[number][] = [];
  for (const { host, port, version } of targets) {
    const client = new cassandra.Client({
      contactPoints: [host],
      protocolOptions: { port, maxVersion: version },
      localDataCenter: 'datacenter1',
      credentials: { username, password },
      socketOptions: { connectTimeout: 60_000, readTimeout: 60_000 },
    });
    try {
      const done: StepResult[] = [];
      for (const step of steps) done.push(await runStep(client, step));
      results.push(done);
    } catch (error) {
      results.push(String(error));
    } finally {
      await client.shutdown();
    }
  }
  return results;
}

async function runStep(client: cassandra.Client, { cql, values, pageSize }: Step): Promise<StepResult> {
  const fetch = (pageState?: string) =>
    client.execute(cql, values ? [...values] : [], {
      prepare: values !== undefined,
      fetchSize: pageSize,
      pageState,
    });
  const first = await fetch();
  const pages = [first];
  for (let page = first; page.pageState; pages.push(page)) page = await fetch(page.pageState);
  return {
    columns: first.columns.map((column) => column.name),
    pages: pages.map((page) => page.rows.map((row) => String(row.get(0)))),
    payload: first.info.customPayload?.explain?.toString() ?? null,
    warnings: first.info.warnings ?? null,
  };
}
