// For the other cql-explain packages only. It changes without notice.
export { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from './figure.ts';
export type { Finding, Page, PageEntry, SharedFix, SourcePosition } from './page/page.ts';
export { renderPage } from './page/render-page.ts';
export { type DataFormat, renderData } from './render/data.ts';
export { figureText, roughly } from './render/figure-text.ts';
export { terminalSafe } from './render/terminal-safe.ts';
export { renderAdvice, renderText } from './render/text.ts';
export type { Paint, TextRole } from './render/text-lines.ts';
