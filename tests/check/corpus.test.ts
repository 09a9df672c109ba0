import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { checkJson, runCheck } from './support.ts';

const folder = process.env.CQL_CORPUS_DIR;
const NEEDS_DATA = /cardinality|tombstones-read|large-partition|-node/;

if (folder === undefined) {
  test('the files of public projects', ({ skip }) => skip('CQL_CORPUS_DIR is not set'));
} else {
  const projects = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());

  test.each(projects.map(({ name }) => name))('check gets through %s', async (name) => {
    const path = resolve(folder, name);
    const { summary, findings } = await checkJson({}, path);
    expect(summary.statements).toBeGreaterThan(0);
    expect(summary.files).toBe(
      readdirSync(path, { recursive: true }).filter((file) => /\.cql$/.test(String(file))).length,
    );
    expect(
      findings.filter(
        ({ code, message }) => NEEDS_DATA.test(code) || /undefined\b[^ ]|unnamed__/.test(message),
      ),
    ).toEqual([]);
    for (const format of ['text', 'sarif', 'html'])
      expect((await runCheck({}, '--format', format, path)).status).toBe(findings.length > 0 ? 1 : 0);
    console.info(name, JSON.stringify(summary));
  });
}
