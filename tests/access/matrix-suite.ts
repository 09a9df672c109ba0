import { decodeSideband, type Response } from '@cql-explain/protocol';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { messageOf, type WireClient } from '../protocol/wire-client.ts';
import type { Backend } from '../support/explain.ts';
import { type Secured, startSecured } from './secured.ts';

/** Who holds which EXPLAIN rights, and how. */
const HOLDERS = {
  neither: { explain: false, analyze: false },
  explain: { explain: true, analyze: false },
  analyze: { explain: false, analyze: true },
  inherited: { explain: true, analyze: true },
};

const TABLE_RIGHTS: Record<string, readonly string[]> = {
  nothing: [],
  select: ['SELECT ON KEYSPACE $'],
  modify: ['MODIFY ON KEYSPACE $'],
  tables: ['SELECT, MODIFY ON $.plain', 'SELECT, MODIFY ON $.base', 'SELECT, SELECT_MASKED ON $.masked'],
  everything: ['ALL ON KEYSPACE $'],
};

/** `#` is a key that no other statement writes. Cassandra refuses the last one, so `twin` asks for its rights. */
const STATEMENTS: readonly { cql: string; twin?: string }[] = [
  { cql: 'SELECT * FROM $.plain WHERE k = 1' },
  { cql: 'SELECT * FROM $.by_v WHERE v = 1' },
  { cql: "SELECT k FROM $.masked WHERE k = 1 AND secret = 'hidden' ALLOW FILTERING" },
  { cql: 'INSERT INTO $.plain (k, v) VALUES (#, 1)' },
  { cql: 'UPDATE $.plain SET v = 1 WHERE k = # IF v = null' },
  { cql: 'DELETE FROM $.base WHERE k = #' },
  {
    cql: 'BEGIN BATCH INSERT INTO $.plain (k) VALUES (#); INSERT INTO $.base (k, v) VALUES (#, 2); APPLY BATCH',
  },
  {
    cql: 'SELECT * FROM $.plain WHERE v = 1',
    twin: 'SELECT * FROM $.plain WHERE k = 1 AND v = 1 ALLOW FILTERING',
  },
];

const denialOf = ({ message }: Response) =>
  message.kind === 'error' && message.code === 'unauthorized' ? message.text : undefined;

export function matrixSuite(backend: Backend) {
  describe(`EXPLAIN opens no door, on ${backend}`, () => {
    let secured: Secured;
    let lastKey = 1000;

    beforeAll(async () => {
      secured = await startSecured(backend);
      await secured.run(
        'CREATE ROLE $_both',
        'GRANT EXECUTE ON EXPLAIN TO $_both',
        'GRANT EXECUTE ON EXPLAIN ANALYZE TO $_both',
      );
    });
    afterAll(() => secured?.close());

    async function send(client: WireClient, cql: string, prepared: boolean) {
      const text = secured.expand(cql).replaceAll('#', String(++lastKey));
      if (!prepared) return client.query(text);
      const response = await client.send({ kind: 'prepare', query: text });
      return response.message.kind === 'prepared' ? client.execute(response.message) : response;
    }

    async function writtenKeys() {
      const rows = await secured.root.rows(secured.expand('SELECT k FROM $.plain'));
      return new Set(rows.map(([key]) => key?.readInt32BE()));
    }

    const cells = Object.entries(HOLDERS).flatMap(([holder, held]) =>
      Object.entries(TABLE_RIGHTS).map(([rights, grants]) => ({ holder, held, rights, grants })),
    );

    test.each(cells)('a role with $holder and $rights', async ({ holder, held, rights, grants }) => {
      const explainGrant = {
        neither: [],
        explain: ['EXECUTE ON EXPLAIN'],
        analyze: ['EXECUTE ON EXPLAIN ANALYZE'],
      }[holder];
      const client = await secured.logInNew(`${holder}_${rights}`, [
        ...(explainGrant ?? ['$_both']),
        ...grants,
      ]);
      const expectedKeys = new Map<number, boolean>();

      for (const { cql, twin } of STATEMENTS) {
        const plainDenial = denialOf(await send(client, twin ?? cql, false));
        for (const [mode, granted] of [
          ['EXPLAIN', held.explain],
          ['EXPLAIN ANALYZE', held.analyze],
        ] as const) {
          for (const prepared of [false, true]) {
            const where = `${mode} ${cql}, ${prepared ? 'prepared' : 'simple'}`;
            const response = await send(client, `${mode} ${cql}`, prepared);
            const allowed = granted && !plainDenial;
            expectedKeys.set(lastKey, allowed && mode !== 'EXPLAIN' && /^(?!SELECT).*\$\.plain/.test(cql));

            if (!allowed) {
              expect(denialOf(response), where).toContain(
                granted ? plainDenial : `no EXECUTE permission on ${mode}.`,
              );
              expect(
                [response.customPayload, response.warnings, response.traceId].filter(Boolean),
                where,
              ).toEqual([]);
            } else if (twin && mode !== 'EXPLAIN') {
              expect(messageOf('error', response).code, where).toBe('invalid');
            } else {
              expect(response.message, where).not.toHaveProperty('text');
              expect(decodeSideband(response.customPayload)?.mode, where).toBe(
                mode === 'EXPLAIN' ? 'estimated' : 'actual',
              );
            }
          }
        }
      }
      const written = await writtenKeys();
      expect(new Map([...expectedKeys.keys()].map((key) => [key, written.has(key)]))).toEqual(expectedKeys);
    });
  });
}
