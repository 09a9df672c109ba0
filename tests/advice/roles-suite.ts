import { decodeSideband } from '@cql-explain/protocol';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type Secured, startSecured } from '../access/secured.ts';
import type { WireClient } from '../protocol/wire-client.ts';
import type { Backend } from '../support/explain.ts';
import { upTo } from './shop.ts';

export function rolesSuite(backend: Backend) {
  let cluster: Secured;
  beforeAll(async () => {
    cluster = await startSecured(backend);
    const inserts = upTo(120).map(
      (k) => `INSERT INTO $.people (k, email, name) VALUES (${k}, 'e${k}', 'n');`,
    );
    await cluster.run(
      'CREATE TABLE $.people (k int PRIMARY KEY, email text MASKED WITH DEFAULT, name text)',
      'CREATE INDEX ON $.people (email)',
      `BEGIN UNLOGGED BATCH ${inserts.slice(0, 60).join(' ')} APPLY BATCH`,
      `BEGIN UNLOGGED BATCH ${inserts.slice(60).join(' ')} APPLY BATCH`,
    );
  });
  afterAll(() => cluster.close());

  async function explain(client: WireClient, cql: string) {
    const { message, customPayload } = await client.query(cluster.expand(cql));
    expect(message).toMatchObject({ kind: 'rows' });
    return decodeSideband(Object.fromEntries(customPayload ?? []));
  }

  it('draws on the values of a column only for a role that may see them', async () => {
    const rights = ['EXECUTE ON EXPLAIN', 'MODIFY ON $.people'];
    const writer = await cluster.logInNew('writer', rights);
    const masked = await cluster.logInNew('masked', [...rights, 'SELECT ON $.people']);
    const codes = async (client: WireClient) =>
      (await explain(client, "EXPLAIN UPDATE $.people SET email = 'x' WHERE k = 1"))?.advice.map(
        ({ code }) => code,
      );
    expect(await codes(cluster.root)).toEqual(['high-cardinality-index']);
    expect(await codes(writer)).toEqual([]);
    expect(await codes(masked)).toEqual([]);
  });

  it('keeps a mask on the table that it proposes', async () => {
    const report = await explain(cluster.root, "EXPLAIN SELECT k FROM $.people WHERE name = 'x'");
    expect(JSON.stringify(report?.advice)).toContain('email text MASKED WITH DEFAULT');
  });

  it.runIf(backend === 'stock')(
    "follows the cluster's settings only for a role that may read them",
    async () => {
      const offersSasi = async (client: WireClient) =>
        JSON.stringify(await explain(client, 'EXPLAIN SELECT k FROM $.plain WHERE v = 1')).includes(
          'SASIIndex',
        );
      expect(await offersSasi(cluster.root)).toBe(true);
      expect(
        await offersSasi(await cluster.logInNew('reader', ['EXECUTE ON EXPLAIN', 'SELECT ON $.plain'])),
      ).toBe(false);
    },
  );
}
