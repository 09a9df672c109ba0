import { readFileSync } from 'node:fs';
import { toLiteral } from '@cql-explain/values/internal';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import type { Connection } from '../differential/connection.ts';
import { untilIndexed } from '../simulator/support.ts';
import type { Backend } from '../support/explain.ts';
import { startWriting, type Writing } from './support.ts';

const [, setup, ...scripts] = readFileSync(new URL('semantics.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n\n')
  .map((paragraph) => {
    const [title = '', ...lines] = paragraph.split('\n');
    return { title: title.slice(2), lines };
  });

async function answerTo(connection: Connection, cql: string) {
  const query = cql.replace(/<(\d+)>/g, (_, length) => `'${'x'.repeat(Number(length))}'`);
  const { message, warnings = [] } = await connection.send({ kind: 'query', query, consistency: 'ONE' });
  if (message.kind === 'error') return `! ${message.text}`;
  if (message.kind !== 'rows') return warnings.map((warning) => `? ${warning}`).join();
  const columns = typeof message.columns === 'number' ? [] : message.columns;
  return message.rows
    .map((row) => columns.map(({ type }, at) => toLiteral(type, row[at] ?? null)).join(', '))
    .join('; ');
}

export function semanticsSuite(backend: Backend) {
  describe(`writes, ${backend}`, () => {
    let writing: Writing;
    beforeAll(async () => {
      writing = await startWriting(backend, 1, setup?.lines ?? []);
      await untilIndexed(writing.connection, writing.keyspace, 2);
    });
    afterAll(() => writing.close());

    test.each(scripts)('$title', async ({ lines }) => {
      for (const line of lines) {
        const [cql = '', expected = ''] = line.split(/ => ?/);
        const answer = await answerTo(writing.connection, cql);
        expect(/^[!?]/.test(expected) ? answer.slice(0, expected.length) : answer, cql).toBe(expected);
      }
    });

    test('a write to a view is refused when it is prepared', async () => {
      const { error } = await writing.connection.run({ cql: 'DELETE FROM by_a WHERE k = 1', prepare: true });
      expect(error).toMatchObject({ code: 'invalid', at: 'prepare' });
    });

    test.each([
      ['', [0]],
      ['USING TIMESTAMP ?', []],
    ])('PREPARE of a batch %s names the partition key as %j', async (using, partitionKeyIndexes) => {
      const cql = `BEGIN BATCH ${using} DELETE FROM t WHERE k = ? APPLY BATCH`;
      const { prepared } = await writing.connection.run({ cql, prepare: true });
      expect(prepared).toMatchObject({ partitionKeyIndexes });
    });

    test.each([
      ['SERIAL', 'UPDATE t SET v = 1 WHERE k = 30 AND c = 1'],
      ['SERIAL', 'UPDATE hits SET n = n + 1 WHERE k = 30 AND c = 1'],
      ['ANY', 'UPDATE hits SET n = n + 1 WHERE k = 30 AND c = 1'],
    ] as const)('%s is refused for %s alone, but not in a batch', async (consistency, cql) => {
      const alone = await writing.connection.run({ cql, consistency });
      const batch = await writing.connection.run({
        cql: `BEGIN UNLOGGED BATCH ${cql} APPLY BATCH`,
        consistency,
      });
      expect([alone.error?.code, batch.error]).toEqual(['invalid', undefined]);
    });

    test('a new view is built from the live rows', async () => {
      await writing.client.execute('CREATE TABLE late (k int PRIMARY KEY, v int)');
      await writing.client.execute('UPDATE late USING TIMESTAMP 7 SET v = 1 WHERE k IN (1, 2, 3)');
      await writing.client.execute('DELETE FROM late WHERE k = 2');
      await writing.client.execute(
        'CREATE MATERIALIZED VIEW late_by_v AS SELECT * FROM late WHERE k IS NOT NULL AND v IS NOT NULL PRIMARY KEY (v, k)',
      );
      const built = async () =>
        expect(await answerTo(writing.connection, 'SELECT k FROM late_by_v')).toBe('1; 3');
      await vi.waitFor(built, { timeout: 60_000, interval: 100 });
    });
  });
}
