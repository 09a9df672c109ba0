import type { Fix } from '../report.ts';
import { cqlBlock } from './cql.ts';
import { counted } from './figures.ts';
import { type Content, type Html, html } from './html.ts';
import type { Finding, PageEntry } from './page.ts';

export function findingsOf({ findings, report }: PageEntry): readonly Finding[] {
  return findings ?? report?.advice ?? [];
}

export function adviceSection(findings: readonly Finding[]): Content {
  return (
    findings.length > 0 && html`<section class="advice"><h3>Advice</h3>${findings.map(finding)}</section>`
  );
}

function finding({ code, severity, message, fixes: [best, ...others] }: Finding): Html {
  const rest =
    others.length > 0 &&
    html`<details><summary>${counted(others.length, 'other fix', 'other fixes')}</summary>${others.map(fixHtml)}</details>`;
  return html`<div class="finding ${severity}">
    <h4><span class="tag ${severity}">${severity}</span> <code>${code}</code></h4>
    <p>${message}</p>${best && fixHtml(best)}${rest}
  </div>`;
}

function fixHtml({ description, cql, tradeoff }: Fix): Html {
  return html`<div class="remedy">
    <p><b>Fix.</b> ${description}</p>${fixCql(cql)}
    ${tradeoff !== undefined && html`<p class="caption">Trade-off: ${tradeoff}</p>`}
  </div>`;
}

export function fixCql(cql: readonly string[]): Content {
  return cql.length > 0 && cqlBlock(cql.join('\n'), 'fix');
}
