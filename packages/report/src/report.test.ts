import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import {
  type BatchReport,
  InvalidReportError,
  parseReport,
  renderReport,
  reportJsonSchema,
  type SelectReport,
  type WriteReport,
} from './index.ts';
import { figureText } from './render/figure-text.ts';
import { renderText } from './render/text.ts';

const saved = readFileSync(new URL('../test/version-1.json', import.meta.url), 'utf8');
const select = parseReport(saved) as SelectReport;

const insert: WriteReport = {
  version: 1,
  mode: 'actual',
  kind: 'insert',
  statement: "INSERT INTO pet (id, name) VALUES (1, 'Rex')",
  consistency: 'QUORUM',
  elapsedMs: { value: 6.04, exact: false },
  indexes: [{ name: 'pet_name_idx', type: 'sasi' }],
  materializedViews: ['pet_by_name'],
  createsTombstones: false,
  mutationBytes: { value: 61, exact: true },
  replicas: { value: 3, exact: true },
  complete: true,
  advice: [],
};

describe('text', () => {
  test('a SELECT', () => {
    expect(renderReport(select)).toBe(`SELECT * FROM pet WHERE kind = 'cat' ALLOW FILTERING (Estimated)
  type: full scan
  consistency: QUORUM
  rows: ~9000 (7700 to 11000)
  elapsed time: ~210ms (90 to 480ms)
  filtering: yes
  filtered rows: ~120000
  aggregate: no
  page size: 5000
  tombstones: unknown
  replicas: 3
  note: A note.
  advice:
    [warning] missing-index: Nothing indexes kind.
      fix: Index it.
        CREATE INDEX ON pet (kind) USING 'sai';
        trade-off: Writes cost more.`);
  });

  test('a batch has an entry for each statement', () => {
    const batch: BatchReport = {
      ...insert,
      kind: 'batch',
      statement: 'BEGIN BATCH\n...',
      elapsedMs: { value: 12.4, exact: true },
      statements: [insert, insert],
    };
    const lines = renderReport(batch).split('\n');
    expect(lines.slice(0, 4)).toEqual([
      'BEGIN BATCH',
      '... (Actual)',
      '  consistency: QUORUM',
      '  elapsed time: 12ms',
    ]);
    expect(lines.filter((line) => line === `|--${insert.statement}`)).toHaveLength(2);
    expect(lines).toEqual(
      expect.arrayContaining(['     elapsed time: ~6ms', '     indexes: pet_name_idx(sasi)']),
    );
  });

  test.each([
    [{ value: 20_034, exact: true }, '20034'],
    [{ value: 20_034, exact: false }, '~20000'],
    [{ value: 0.456, exact: false }, '~0.46'],
    [{ value: 3e21, exact: false }, '~3000000000000000000000'],
    [{ value: 0, exact: false, low: 0, high: 0 }, '~0'],
    [{ value: 1001, exact: false, low: 1001 }, '~1000 or more'],
    [{ value: 900, exact: false, low: 40 }, '~900 (at least 40)'],
    [{ value: null, exact: false }, 'unknown'],
  ])('%j is %s', (figure, text) => {
    expect(figureText(figure)).toBe(text);
  });

  test('each line is painted by what it is, without its indentation', () => {
    const lines = renderText(select, (role, text) => `<${role}>${text.slice(0, 4)}`).split('\n');
    expect([lines[0], ...lines.slice(-6)]).toEqual([
      '<statement>SELE',
      '  <note>note',
      '  <field>advi',
      '    <warning>[war',
      '      <fix>fix:',
      '        <cql>CREA',
      '        <tradeoff>trad',
    ]);
  });

  test('a literal cannot drive the terminal', () => {
    expect(renderReport({ ...select, statement: "'\u001b[2J\r\u202e'" })).toContain(
      "'\\u001b[2J\\u000d\\u202e' (Estimated)",
    );
  });
});

describe('structured formats', () => {
  test('XML escapes text, and tells null from zero', () => {
    const xml = renderReport(
      { ...select, statement: '</statement>&"\n\u0000', settings: { 'a b"': 1 } },
      'xml',
    );
    expect(xml).toContain('<statement>&lt;/statement&gt;&amp;&quot;&#10;\uFFFD</statement>');
    expect(xml).toContain('<tombstones>\n    <value null="true"/>');
    expect(xml).toContain('<field name="a b&quot;">1</field>');
  });
});

describe('reading', () => {
  test('a saved version 1 report opens whole, with fields that a later release adds', () => {
    const later = { ...JSON.parse(saved), addedLater: [1] };
    expect(parseReport(JSON.stringify(later))).toEqual(later);
  });

  test.each([
    ['{', /not JSON/],
    ['null', /top level/],
    [JSON.stringify({ ...select, version: 2 }), /version 2/],
    [JSON.stringify({ ...select, rows: 5 }), /rows/],
  ])('refuses %.20s', (json, message) => {
    expect(() => parseReport(json)).toThrow(InvalidReportError);
    expect(() => parseReport(json)).toThrow(message);
  });

  test('the JSON Schema accepts reports and nothing else, and the shipped file is current', async () => {
    const schema = z.fromJSONSchema(reportJsonSchema());
    expect(
      [select, insert, { ...insert, type: 'x', kind: 'select' }].map(
        (report) => schema.safeParse(report).success,
      ),
    ).toEqual([true, true, false]);
    await expect(`${JSON.stringify(reportJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
      '../report.schema.json',
    );
  });
});
