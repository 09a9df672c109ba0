import { readFileSync } from 'node:fs';
import { parseReport, renderReport, type SelectReport } from '@cql-explain/report';
import { renderData, renderPage, renderText } from '@cql-explain/report/internal';
import fc from 'fast-check';
import { type DefaultTreeAdapterTypes, parse as parseHtml } from 'parse5';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';

const saved = parseReport(
  readFileSync(new URL('../../packages/report/test/version-1.json', import.meta.url), 'utf8'),
) as SelectReport;

const PIECES = [
  ...['</code>', '</title>', '</script>', '<img src=x onerror=x>', '<!--', ']]>', '&amp;', '&#0', '<', '>'],
  ...['"', "'", '$$', '/*', '--', '\\', ': ', ' #', '---', '<<', '*a', '!!set', 'no', '5e-7', 'SELECT ', ' '],
  ...'\0\t\n\r\x1b\x7f\x85\x9b\u2028\u202e\ufeff\uffff\ud800😀é',
];
const anyText = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 2 })), { maxLength: 8 })
  .map((pieces) => pieces.join(''));

function forAnyText(check: (text: string) => void) {
  fc.assert(
    fc.property(anyText, (text) => void check(text)),
    { seed: 1, numRuns: 80, examples: [[PIECES.join('')]] },
  );
}

const DRIVES_A_TERMINAL = /(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;

/** The text stands wherever a name, a literal or a message from the cluster can. */
function reportWith(text: string): SelectReport {
  const one = { value: 1, exact: true };
  const fix = { description: text, cql: [text], tradeoff: text };
  return {
    ...saved,
    statement: text,
    refused: text,
    consistency: text,
    indexes: [{ name: text, type: 'sai' }],
    notes: [text],
    advice: [{ code: 'full-scan', severity: 'info', message: text, fixes: [fix, fix] }],
    details: {
      keyConditions: [text],
      indexConditions: [text],
      filters: [text],
      replicas: [{ address: text, rowsRead: one, tombstones: one, elapsedMs: one }],
      sources: { rows: text },
    },
    settings: { [`.${text}`]: text },
  };
}

test('JSON and YAML give back any text, even with their lines padded', () => {
  forAnyText((text) => {
    const report = reportWith(text);
    const padded = (format: 'json' | 'yaml') => renderReport(report, format).replaceAll('\n', '   \n');
    expect(parseReport(padded('json'))).toEqual(report);
    for (const version of ['1.1', '1.2'] as const)
      expect(parseYaml(padded('yaml'), { version })).toEqual(report);
    expect(parseYaml(renderData({ [text]: [text] }, 'yaml'), { version: '1.1' })).toEqual({
      [text]: [text],
    });
  });
});

test('YAML holds only what strict readers take', () => {
  forAnyText((text) => expect(renderReport(reportWith(text), 'yaml')).not.toMatch(/[\ufeff\ufffe\uffff]/));
  expect(renderData({ '<<': '<<' }, 'yaml')).toBe('"<<": "<<"');
  expect(renderData({ a: 5e-7, b: [2e21], c: 'x 5e-7' }, 'yaml')).toBe(
    'a: 5.0e-7\nb:\n  - 2.0e+21\nc: "x 5e-7"',
  );
});

function xmlLeaves(xml: string) {
  const parser = new SaxesParser();
  const leaves: [name: string, text: string][] = [];
  let open: [string, string] | undefined;
  parser.on('opentag', ({ name, attributes }) => {
    open = [attributes.name ?? name, ''];
  });
  parser.on('text', (text) => open?.splice(1, 1, text));
  parser.on('closetag', () => {
    if (open) leaves.push(open);
    open = undefined;
  });
  parser.write(xml).close();
  return leaves;
}

test('XML gives back any text, with U+FFFD for what it cannot hold', () => {
  const model = xmlLeaves(renderReport(reportWith('@ @'), 'xml'));
  forAnyText((text) => {
    const held = `@${text}`.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
    expect(xmlLeaves(renderReport(reportWith(`@${text}`), 'xml'))).toEqual(
      model.map((leaf) => leaf.map((part) => part.replace('@ @', () => held))),
    );
  });
});

function pageWith(text: string) {
  const report = reportWith(text);
  const write = { ...report, refused: undefined, indexes: [], materializedViews: [text] };
  const insert = { ...write, kind: 'insert', createsTombstones: true, mutationBytes: saved.rows } as const;
  return renderPage({
    title: text,
    subtitle: text,
    entries: [
      { report, position: { file: text, line: 1, column: 1 } },
      { report: { ...insert, kind: 'batch', statements: [insert] } },
      {
        statement: text,
        error: text,
        findings: [{ code: text, severity: 'error', message: text, fixes: [] }],
      },
    ],
    fixes: [{ description: text, cql: [text], entries: [0] }],
  });
}

type Element = DefaultTreeAdapterTypes.Element;

function elementsOf({ childNodes }: DefaultTreeAdapterTypes.ParentNode): Element[] {
  return childNodes.flatMap((node) => ('tagName' in node ? [node, ...elementsOf(node)] : []));
}

function textOf({ childNodes }: Element): string {
  return childNodes
    .map((node) => ('tagName' in node ? textOf(node) : 'value' in node ? node.value : ''))
    .join('');
}

/** Every element and attribute, less the colouring of CQL. */
function skeleton(elements: readonly Element[]): string[] {
  return elements
    .map(({ tagName, attrs }) => `${tagName} ${attrs.map(({ name, value }) => `${name}=${value}`)}`)
    .filter((element) => !/^span class=(keyword|literal|comment)$/.test(element));
}

test('no text adds to the markup of a page, and all of it is shown', () => {
  const model = skeleton(elementsOf(parseHtml(pageWith('@'))));
  forAnyText((text) => {
    const elements = elementsOf(parseHtml(pageWith(`@${text}`)));
    expect(skeleton(elements)).toEqual(model);
    const shown = `@${text}`
      .replaceAll('\r\n', '\n')
      .replace(
        new RegExp(DRIVES_A_TERMINAL, 'gu'),
        (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
      );
    const blocks = elements.filter(({ tagName }) => tagName === 'pre' || tagName === 'h1');
    expect(new Set(blocks.map(textOf))).toEqual(new Set([shown]));
  });
});

test('no format can drive a terminal', () => {
  forAnyText((text) => {
    for (const format of ['text', 'json', 'yaml', 'xml'] as const)
      expect(renderReport(reportWith(text), format)).not.toMatch(DRIVES_A_TERMINAL);
    expect(pageWith(text)).not.toMatch(DRIVES_A_TERMINAL);
  });
});

test('colour is the only escape in a painted report, and changes nothing else', () => {
  forAnyText((text) => {
    const painted = renderText(reportWith(text), (_, line) => `\x1b[1m${line}\x1b[0m`);
    expect(painted.replaceAll('\x1b[1m', '').replaceAll('\x1b[0m', '')).toBe(renderText(reportWith(text)));
  });
});
