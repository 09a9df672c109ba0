import type { ReportIndex } from '../report.ts';
import { type Content, html } from './html.ts';
import type { SourcePosition } from './page.ts';

/** A term whose description is absent is left out. */
export type Definition = readonly [term: string, description: Content];

export function definitions(list: readonly Definition[]): Content {
  const given = list.filter(([, description]) => description !== undefined && description !== false);
  return (
    given.length > 0 && html`<dl>${given.map(([term, text]) => html`<dt>${term}</dt><dd>${text}</dd>`)}</dl>`
  );
}

export function indexNames(indexes: readonly ReportIndex[]): string {
  return indexes.map(({ name, type }) => `${name} (${type})`).join(', ');
}

export function positionText({ file, line, column }: SourcePosition): string {
  return `${file}:${line}:${column}`;
}

export function anchorOf(index: number): string {
  return `statement-${index + 1}`;
}
