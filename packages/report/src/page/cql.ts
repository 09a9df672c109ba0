import { type Content, type Html, html } from './html.ts';

const KEYWORDS: ReadonlySet<string> = new Set(
  `add allow alter and ann apply as asc batch begin by clustering contains counter create custom delete desc
  distinct drop exists filtering from group if in index insert into is json key keyspace like limit
  materialized not null of on order partition per primary select set table ttl unlogged update using values
  view where with`.split(/\s+/),
);

// Each alternative may run to the end of the text, so an unclosed quote or comment costs one pass.
const PIECES = /('[^']*'?|\$\$[\s\S]*?(?:\$\$|$))|((?:--|\/\/).*|\/\*[\s\S]*?(?:\*\/|$))|"[^"]*"?|\w+/g;

/** A block of CQL. The colouring is by look alone, since the text need not parse. */
export function cqlBlock(cql: string, kind: 'statement' | 'fix'): Html {
  return html`<div class="cql ${kind}"><pre><code>${coloured(cql)}</code></pre></div>`;
}

/** The start of a statement, on one line. */
export function cqlExcerpt(cql: string, length: number): Html {
  const characters = [
    ...cql
      .trim()
      .replace(/\s+/g, ' ')
      .slice(0, 2 * length + 2),
  ];
  return html`<code>${coloured(characters.slice(0, length).join(''))}${characters.length > length && '…'}</code>`;
}

function coloured(cql: string): Content[] {
  const parts: Content[] = [];
  let done = 0;
  for (const { 0: text, 1: literal, 2: comment, index } of cql.matchAll(PIECES)) {
    const kind = literal ? 'literal' : comment ? 'comment' : KEYWORDS.has(text.toLowerCase()) && 'keyword';
    if (!kind) continue;
    parts.push(cql.slice(done, index), html`<span class="${kind}">${text}</span>`);
    done = index + text.length;
  }
  return [...parts, cql.slice(done)];
}
