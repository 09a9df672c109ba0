import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { estimatedFigure, exactFigure, type Figure, lowerBoundFigure, unknownFigure } from '../figure.ts';
import type { SelectReport } from '../report.ts';
import { parseReport } from '../schema.ts';
import { bar } from './bars.ts';
import { figureHtml } from './figures.ts';
import type { PageEntry } from './page.ts';
import { renderPage } from './render-page.ts';

const report = parseReport(
  readFileSync(new URL('../../test/version-1.json', import.meta.url), 'utf8'),
) as SelectReport;

function words(markup: string): string {
  return markup
    .replace(/<(style|script)>.*?<\/\1>|<[^>]*>/gs, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

function read(...entries: PageEntry[]): string {
  return words(renderPage({ entries }));
}

describe('a bar', () => {
  function marks(figure: Figure, scale = 100): string {
    const found = bar(figure, scale, 'read').markup.matchAll(
      /<(?:rect|line|g|path) class="(\w+)"(?: width="(.*?)")?/g,
    );
    return [...found].map(([, name, width]) => (name === 'fill' ? width : name)).join(' ');
  }

  test.each([
    [exactFigure(40), 'track 40.0%'],
    [exactFigure(0), 'track'],
    [exactFigure(0.001), 'track 0.8%'],
    [unknownFigure(), 'gap'],
    [estimatedFigure(40), 'track 40.0% hatch'],
    [estimatedFigure(40, { low: 20, high: 80 }), 'track 40.0% hatch range'],
    [lowerBoundFigure(0), 'track range'],
  ])('for %j is %s', (figure, expected) => {
    expect(marks(figure)).toBe(expected);
  });

  test('among zeros is empty', () => {
    expect(marks(exactFigure(0), 0)).toBe('track');
  });
});

test.each([
  [exactFigure(1_234_567), '1,234,567'],
  [exactFigure(0.000_012), '0.000012'],
  [estimatedFigure(9012, { low: 7650, high: 10_640 }), '~9,000 (7,700 to 11,000)'],
  [unknownFigure(), 'unknown'],
])('%j reads %s', (figure, text) => {
  expect(words(figureHtml(figure).markup)).toBe(text);
});

describe('an entry', () => {
  test('shows the findings given in place of the advice in its report', () => {
    expect(read({ report })).toContain('missing-index');
    expect(read({ report, findings: [] })).not.toMatch(/missing-index|warning/);
  });

  test('leaves out what an option turned off, and names what is unknown', () => {
    const untimed = { ...report, elapsedMs: unknownFigure() };
    expect(read({ report: untimed })).toMatch(/Time unknown.*Tombstones unknown/);
    expect(read({ report: { ...untimed, omitted: ['timing'] } })).not.toContain('Time');
  });

  test('of a refused ANALYZE says once why, and does not claim to have run', () => {
    const text = read({ report: { ...report, mode: 'actual', refused: 'No.' }, error: 'No. Fix: this.' });
    expect(text).toContain('Cassandra refuses this. No.');
    expect(text).not.toContain('Failed');
    expect(text).toContain('not run');
    expect(text).not.toContain('Actual');
  });

  test('of a run that failed shows the error and the figures so far', () => {
    const failed = { ...report, mode: 'actual', complete: false, rows: lowerBoundFigure(12) } as const;
    expect(read({ report: failed, error: 'Timed out' })).toMatch(
      /Failed\. Timed out Incomplete\..* ~12 or more/,
    );
  });
});

test('a page of nothing says so', () => {
  expect(read()).toContain('0 statements');
});
