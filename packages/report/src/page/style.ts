export const STYLE: string = `
:root {
  color-scheme: light;
  --page: #f4f5f7; --card: #fff; --inset: #f5f7fa; --line: #dde1e7; --track: #eceff3;
  --text: #1a202b; --muted: #596374; --link: #1c57c4; --keyword: #6b3cc0; --literal: #0b6b47;
  --read: #52709b; --filtered: #d98410; --dead: #c9415a; --returned: #159468; --time: #6f62d6;
  --error: #b0203a; --error-wash: #fdecee; --warning: #855000; --warning-wash: #fdf1d8;
  --info: #1c57c4; --info-wash: #e8f0fd; --good: #0b6b47;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #0e1116; --card: #171b22; --inset: #1f252e; --line: #2f3743; --track: #262d38;
    --text: #e5e9f0; --muted: #9ea9b9; --link: #86b4ff; --keyword: #c3a6ff; --literal: #78d6aa;
    --read: #7f9dca; --filtered: #eba53f; --dead: #ec7489; --returned: #3fc394; --time: #9a8ff2;
    --error: #ff9eab; --error-wash: #3b1d24; --warning: #f3c269; --warning-wash: #372b13;
    --info: #94bdff; --info-wash: #192b48; --good: #78d6aa;
  }
}

* { box-sizing: border-box; }
body {
  max-width: 66rem; margin: 0 auto; padding: 1.5rem; background: var(--page); color: var(--text);
  font: 15px/1.5 -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; overflow-wrap: anywhere;
}
h1, h2, h3, h4, p, pre, ul, ol, dl, dd { margin: 0; }
h1 { font-size: 1.45rem; line-height: 1.25; }
h2, h4 { font-size: 1rem; }
h3, .product { font-size: .74rem; font-weight: 700; letter-spacing: .07em; color: var(--muted); }
h3 { margin-bottom: .5rem; text-transform: uppercase; }
a { color: var(--link); }
code { font: .88em/1.55 var(--mono); }
small, .caption { font-size: .84rem; font-weight: 400; color: var(--muted); }
summary { width: fit-content; font-size: .88rem; color: var(--link); cursor: pointer; }
table { width: 100%; border-collapse: collapse; }
th { font-weight: 400; text-align: left; }
thead th, thead td { font-size: .8rem; color: var(--muted); white-space: nowrap; }
dl { display: grid; grid-template-columns: fit-content(45%) 1fr; gap: .3rem 1.25rem; }
dt { color: var(--muted); }
.patterns { position: absolute; width: 0; height: 0; fill: var(--card); fill-opacity: .6; }
.error { --tone: var(--error); --wash: var(--error-wash); }
.warning { --tone: var(--warning); --wash: var(--warning-wash); }
.info { --tone: var(--info); --wash: var(--info-wash); }
.count { --tone: var(--text); --wash: var(--line); }

.masthead, .card > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: .3rem .75rem; }
.masthead { align-items: end; justify-content: space-between; }
.card { margin-top: 1rem; padding: 1.1rem 1.4rem 1.25rem; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
.card > * + * { margin-top: 1.1rem; }
.card > header + *, .card > .plan { margin-top: .6rem; }
.card:target { border-color: var(--link); scroll-margin-top: 1rem; }
.long > article { content-visibility: auto; contain-intrinsic-size: auto 24rem; }
.position { color: var(--muted); }
.tag, .mode { display: inline-block; padding: .05rem .55rem; border-radius: 1rem; font-size: .8rem; font-weight: 600; }
.tag { background: var(--wash); color: var(--tone); }
.mode { margin-left: auto; border: 1px dashed var(--muted); color: var(--muted); }
.mode.actual { border: 1px solid var(--text); background: var(--text); color: var(--card); }
.plan, .legend { padding: 0; list-style: none; }
.plan { display: flex; flex-wrap: wrap; gap: .35rem; font-size: .84rem; color: var(--muted); }
.plan li { padding: 0 .5rem; border: 1px solid var(--line); border-radius: 5px; }
.plan li:first-child { font-weight: 600; color: var(--text); }
.alert { padding: .6rem .9rem; border-radius: 6px; background: var(--wash); white-space: pre-wrap; }
.alert b { color: var(--tone); }

.cql { display: flex; align-items: start; border-radius: 6px; background: var(--inset); }
.cql pre { flex: 1; min-width: 0; max-height: 24rem; padding: .65rem .9rem; overflow: auto; font: inherit; white-space: pre-wrap; tab-size: 4; }
.cql.statement code { font-size: .95em; }
.cql.fix code { -webkit-user-select: all; user-select: all; }
.cql button {
  margin: .6rem .6rem 0 0; padding: .1rem .6rem; border: 1px solid var(--line); border-radius: 5px;
  background: var(--card); color: var(--muted); font: inherit; font-size: .8rem; white-space: nowrap; cursor: pointer;
}
.cql button:hover { border-color: var(--muted); color: var(--text); }
.keyword { color: var(--keyword); }
.literal { color: var(--literal); }
.comment { color: var(--muted); }

.figure { font-variant-numeric: tabular-nums; }
.figure b { font-weight: 600; }
.figure.estimate b { font-style: italic; font-weight: 400; }
.figure.unknown b { font-weight: 400; color: var(--muted); }
.number { text-align: right; white-space: nowrap; }
.tiles { grid-template-columns: repeat(auto-fit, minmax(8rem, 1fr)); gap: .75rem 1rem; }
.tiles div { padding-left: .8rem; border-left: 2px solid var(--line); }
.tiles dt { font-size: .84rem; }
.tiles b { font-size: 1.5rem; line-height: 1.25; }
.tiles small, .bars th small, .list small { display: block; }

.panels { display: flex; flex-wrap: wrap; gap: 1.1rem 2.5rem; }
.panels:empty { display: none; }
.panels > * { flex: 1 1 24rem; min-width: 0; }
.panels > .wide { flex-basis: 100%; }
.panels > *, .advice, .notes { padding-top: .9rem; border-top: 1px solid var(--line); }
.bars th, .bars td { padding: .2rem 0 .2rem 1rem; }
.bars tr > :first-child { padding-left: 0; white-space: nowrap; }
.bars + .caption { margin-top: .3rem; }
.bars th small b { font-weight: 400; }
.plot { width: 100%; }
.bar { display: block; width: 100%; height: 14px; overflow: visible; }
.bar.read { color: var(--read); }
.bar.filtered { color: var(--filtered); }
.bar.dead { color: var(--dead); }
.bar.returned { color: var(--returned); }
.bar.time { color: var(--time); }
.track { fill: var(--track); }
.fill { fill: currentColor; }
.estimate .fill { fill-opacity: .55; }
.hatch { fill: url(#hatch); stroke: currentColor; }
.range { fill: none; stroke: var(--text); stroke-width: 1.5; }
.gap { stroke: var(--muted); stroke-dasharray: 2 5; }
.comparison tbody tr > * { padding-block: .3rem; }
.comparison .bar { height: 11px; }
.comparison .bar + .bar { height: 7px; margin-top: 3px; }
.comparison .number { padding-left: 1.75rem; text-align: left; }
.verdict { font-size: .84rem; white-space: nowrap; color: var(--muted); }
.verdict.missed { font-weight: 600; color: var(--warning); }

.list th, .list td { padding: .4rem 1rem .4rem 0; vertical-align: baseline; }
.list tr > :last-child { padding-right: 0; }
.list tbody tr { border-top: 1px solid var(--line); }
.list tbody th { color: var(--muted); white-space: nowrap; }
.list a { color: inherit; text-decoration: none; }
.list a:hover { text-decoration: underline; }
.list .bar { width: 6rem; height: 5px; margin: .15rem 0 0 auto; }
.list .tag { margin-bottom: .15rem; white-space: nowrap; }
.list .tags { width: 27%; }
.filter { margin-left: auto; font-size: .88rem; color: var(--muted); cursor: pointer; }
main:has(#only-flagged:checked) .clean:not(:target) { display: none; }
.shared ol, .notes ul { padding-left: 1.3rem; }
.notes ul, .particulars dl { font-size: .88rem; }
.finding { padding-left: .9rem; border-left: 3px solid var(--tone); }
.finding + .finding, .shared li + li { margin-top: 1rem; }
.finding > * + *, .remedy > * + *, .shared li > * + *, details > * + * { margin-top: .4rem; }
.legend { display: flex; flex-wrap: wrap; gap: .3rem 1.5rem; margin-top: 1rem; font-size: .8rem; color: var(--muted); }
.legend li { display: flex; align-items: center; gap: .5rem; }
.legend .bar { flex: none; width: 2.4rem; height: 12px; }

@media screen and (max-width: 48rem) {
  body { padding: 1rem .6rem; }
  .card { padding: .9rem; }
  .bars tr, .list tr { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .8rem; padding: .25rem 0; }
  .bars tr > *, .list tr > *, .comparison tbody tr > *, .comparison .number { padding: 0; white-space: normal; }
  .bars tr > :first-child { flex: 1 1 auto; white-space: normal; }
  .bars .plot { order: 1; }
  .comparison tbody th { width: 100%; }
  .comparison .number:nth-of-type(2)::before { content: "estimate "; }
  .comparison .number:nth-of-type(3)::before { content: "actual "; }
  .comparison .number::before { font-size: .84rem; color: var(--muted); }
  thead, .list td:empty, .index .number, .list .bar { display: none; }
  .list .text { flex: 1 1 80%; }
  .batch .text, .list .tags { width: 100%; flex-basis: 100%; }
}
@page { margin: 1.2cm; }
@media print {
  * { print-color-adjust: exact; }
  body { max-width: none; padding: 0; background: none; font-size: 10pt; }
  .cql button, .filter { display: none; }
  .cql pre { max-height: none; }
  .long > article { content-visibility: visible; }
  ::details-content { content-visibility: visible; }
  .panels > * { flex-basis: 18rem; }
  .panels > :not(.batch), .remedy, .tiles, tr { break-inside: avoid; }
  .card > header, h3, h4 { break-after: avoid; }
}
`;
