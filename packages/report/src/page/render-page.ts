import { createHash } from 'node:crypto';
import { barLegend, HATCH_PATTERN } from './bars.ts';
import { entryCard } from './entry.ts';
import { Html, html } from './html.ts';
import { sharedFixes, statementIndex, totals } from './overview.ts';
import type { Page } from './page.ts';
import { SCRIPT } from './script.ts';
import { STYLE } from './style.ts';

/** Past this many statements the browser is told to lay out only those in view. */
const LONG_PAGE = 50;

/** One HTML document that needs no other file, no network and no script. */
export function renderPage({ title = 'Query report', subtitle, entries, fixes = [] }: Page): string {
  const policy = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const cards = entries.map((entry, index) => entryCard(entry, index, entries.length === 1));
  const hasBars = cards.some(({ markup }) => markup.includes('<svg'));
  // The empty icon keeps a browser from asking the host for one.
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title} · cql-explain</title>
      <link rel="icon" href="data:,">
      <style>${new Html(STYLE)}</style>
    </head>
    <body>
      ${HATCH_PATTERN}
      <header class="masthead">
        <div><p class="product">cql-explain</p><h1>${title}</h1>${subtitle !== undefined && html`<p class="caption">${subtitle}</p>`}</div>
        ${totals(entries)}
      </header>
      <main class="${entries.length > LONG_PAGE ? 'long' : 'short'}">
        ${sharedFixes(fixes)}${entries.length > 1 && statementIndex(entries)}${cards}
      </main>
      ${hasBars && html`<footer>${barLegend()}</footer>`}
      <script>${new Html(SCRIPT)}</script>
    </body>
    </html>`.markup;
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}
