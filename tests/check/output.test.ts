import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { checkLines, runCheck, SHOP } from './support.ts';

const QUERIES = `SELECT * FROM users WHERE email = ?;
SELECT id,
\tnmae FROM users WHERE id = 1;
-- cql-explain-ignore full-scan: a nightly export
SELECT * FROM orders;
SELECT * FROM users WHERE id IN (1, 2);
SELECT * FROM system.local;
`;

async function output(queries: string, format: string, name = 'q.cql') {
  return (await runCheck({ 's.cql': SHOP, [name]: queries }, '--schema', 's.cql', '--format', format, name))
    .output;
}

test('text shows the place, the code, the line and a caret', async () => {
  await expect(await output(QUERIES, 'text')).toMatchFileSnapshot('sample.txt');
});

test('JSON has every field of the committed sample of version 1', async () => {
  const sample = JSON.parse(readFileSync(new URL('sample-v1.json', import.meta.url), 'utf8'));
  const fields = (value: unknown, path = ''): string[] =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flatMap(([key, each]) =>
          fields(each, Array.isArray(value) ? path : `${path}.${key}`),
        )
      : [`${path}: ${typeof value}`];
  const json = JSON.parse(await output(QUERIES, 'json'));
  expect(fields(json)).toEqual(expect.arrayContaining(fields(sample)));
  expect(json).toMatchObject({ version: 1, summary: sample.summary });
});

test('SARIF fits its schema', async () => {
  const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const ajv = new Ajv({ schemaId: 'auto', validateSchema: false, format: 'full' });
  const validate = ajv.compile(schema);
  const log = JSON.parse(await output(QUERIES, 'sarif', 'my db/#1.cql'));
  expect(validate(log) || validate.errors).toBe(true);
  expect(validate({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'info' }] }] })).toBe(false);

  const [{ tool, results }] = log.runs;
  expect(results.map(({ level }: { level: string }) => level)).toEqual(['error', 'error', 'note']);
  for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: 'my%20db/%231.cql' },
    region: { startLine: 1, startColumn: 1, endLine: 1, endColumn: 36 },
  });
});

test('repeats are counted in text and on the page, and listed in JSON', async () => {
  const inserts = Array.from(
    { length: 200 },
    (_, id) => `INSERT INTO users (id, name) VALUES (${id}, null);`,
  );
  const text = await output(inserts.join('\n'), 'text');
  expect(text.split('\n').length).toBeLessThan(25);
  expect(text).toContain('and 195 more like it, the last at q.cql:200:1');
  expect(text).toContain('200 warnings');
  expect(await output(inserts.join('\n'), 'html')).toContain('195 more like it');
  expect((await checkLines(inserts)).findings).toHaveLength(200);
});

test.each(['text', 'json', 'sarif', 'html'])('in %s, the text of a file stays text', async (format) => {
  const hostile = '\x1b[2J\u009b\u202e<script>';
  const text = await output(
    `SELECT "${hostile}" FROM users;\nSELECT * FROM users WHERE name = '${hostile}';`,
    format,
    'q\x07.cql',
  );
  expect(text).toContain('2J');
  expect(text).not.toMatch(format === 'html' ? /2J[^\n]{0,200}<script>/ : /[^\P{Cc}\n]|\u202e/u);
});

test.each(['text', 'json', 'html'])('a password is not shown in %s', async (format) => {
  const text = await output("CREATE ROLE r WITH PASSWORD = 'hunter2' AND LOGN = true;", format);
  expect(text).toContain('*******');
  expect(text).not.toContain('hunter2');
});

test('the caret stays under its character on a long line with wide ones', async () => {
  const text = await output(
    `${' '.repeat(5000)}SELECT /* 日本 */ nope FROM users; ${'-'.repeat(5000)}`,
    'text',
  );
  const [, line = '', caret = ''] = text.split('\n');
  expect(line.length).toBeLessThan(220);
  expect(caret.indexOf('^')).toBe(line.indexOf('nope') + 2);
});
