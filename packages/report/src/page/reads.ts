import { roughly } from '../render/figure-text.ts';
import type { ReplicaShare, Report, SelectReport } from '../report.ts';
import { type Bar, barChart } from './bars.ts';
import { figureHtml, grouped, isLowerBound } from './figures.ts';
import { type Content, type Html, html } from './html.ts';
import { anyKnown, measuresOf } from './measures.ts';
import { definitions } from './parts.ts';

/** Rows read, against those that were filtered out, dead and returned. */
export function rowsChart(report: SelectReport): Content {
  const measures = measuresOf(report, 'read', 'filtered', 'dead', 'returned');
  if (report.omitted?.includes('costs') || !anyKnown(measures)) return undefined;
  return html`<section class="rows"><h3>Where the rows go</h3>${barChart(measures)}${waste(report)}</section>`;
}

function waste({ rows, details, aggregate }: SelectReport): Content {
  const read = details?.rowsRead;
  if (aggregate || !read?.value || !rows.value || isLowerBound(read) || isLowerBound(rows)) return undefined;
  const ratio = read.value / rows.value;
  const about = read.exact && rows.exact ? '' : '~';
  return (
    ratio >= 2 &&
    html`<p class="caption">${about}${grouped(roughly(ratio))} rows read for each one returned.</p>`
  );
}

export function replicasChart({ details, omitted }: Report): Content {
  const shares = details?.replicas ?? [];
  if (shares.length === 0) return undefined;
  const content = omitted?.includes('timing')
    ? definitions(shares.map((share) => [share.address, countsOf(share) || 'contacted']))
    : replicaTimes(shares);
  return html`<section class="replicas"><h3>Each replica</h3>${content}</section>`;
}

function replicaTimes(shares: readonly ReplicaShare[]): Html {
  const bars = shares.map(
    (share): Bar => ({
      label: html`<code>${share.address}</code> <small>${countsOf(share)}</small>`,
      figure: share.elapsedMs,
      tone: 'time',
    }),
  );
  const gaps =
    shares.some(({ elapsedMs }) => elapsedMs.value === null) &&
    " A trace may not time the coordinator's own write, or a late answer.";
  return html`${barChart(bars, ' ms')}<p class="caption">The slowest answer of each, with tracing on.${gaps}</p>`;
}

function countsOf({ rowsRead, tombstones }: ReplicaShare): Content {
  const known = rowsRead.value !== null || tombstones.value !== null;
  return known && html`${figureHtml(rowsRead)} read, ${figureHtml(tombstones)} dead`;
}
