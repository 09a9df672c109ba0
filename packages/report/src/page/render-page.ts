import { renderText } from '../render/text.ts';
import type { Page } from './page.ts';

/** One HTML document that needs no other file, no network and no script. */
export function renderPage({ entries }: Page): string {
  const text = entries.map(({ report, error }) => (report ? renderText(report) : error)).join('\n\n');
  return `<!doctype html>\n<pre>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</pre>`;
}
