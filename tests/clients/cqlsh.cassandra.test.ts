import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { cqlsh } from '../support/cassandra.ts';
import { BACKENDS, KEYS, startBackends } from './backends.ts';
import { openTap } from './tap.ts';

let backends: Awaited<ReturnType<typeof startBackends>>;
beforeAll(async () => {
  backends = await startBackends();
});
afterAll(() => backends.close());

// cqlsh has no setting for compression: its shell takes LZ4, and COPY takes none.
test.each(BACKENDS.flatMap((backend) => [3, 4, 5].map((version) => ({ backend, version }))))(
  'cqlsh, $backend, v$version',
  async ({ backend, version }) => {
    const tap = await openTap(backends.address(backend));
    const folder = mkdtempSync(join(tmpdir(), 'cqlsh-'));
    onTestFinished(() => tap.close());
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const partition = 100 + version;
    writeFileSync(join(folder, 'rows.csv'), KEYS.map((c) => `${partition},${c},copied\n`).join(''));
    const select = `SELECT note FROM ${backends.table} WHERE p = ${partition};`;
    const { stdout, stderr } = await cqlsh(
      tap,
      [
        // COPY is the one place where cqlsh prepares a statement.
        `COPY ${backends.table} (p, c, note) FROM '${join(folder, 'rows.csv')}' WITH NUMPROCESSES = 1 AND ERRFILE = '${join(folder, 'errors')}';`,
        'PAGING 10;',
        select,
        'PAGING OFF;',
        `EXPLAIN ${select}`,
        `EXPLAIN ANALYZE ${select}`,
      ].join('\n'),
      { args: [`--protocol-version=${version}`] },
    );

    expect(stderr).not.toMatch(/error|failed/i);
    const [rows = '', estimated, actual] = stdout.split(/\((?:Estimated|Actual)\)/);
    expect(rows.match(/^ copied$/gm)).toHaveLength(KEYS.length);
    for (const report of [estimated, actual]) expect(report).toMatch(/Rows: +~?25\b/i);

    const statements = tap.requests.filter(({ message }) =>
      ['query', 'prepare', 'batch'].includes(message.kind),
    );
    expect(tap.faults).toEqual([]);
    expect(new Set(statements.map((seen) => `${seen.version} ${seen.compression}`))).toEqual(
      new Set([`${version} lz4`, `${version} none`]),
    );
    expect(statements.some(({ message }) => message.kind === 'prepare')).toBe(true);
    expect(
      statements.filter(
        ({ message }) => message.kind === 'query' && message.query === select && message.pagingState,
      ),
    ).toHaveLength(2);
  },
);
