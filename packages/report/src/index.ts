export type { Figure } from './figure.ts';
export { type ReportFormat, renderReport } from './render/index.ts';
export type * from './report.ts';
export { InvalidReportError, parseReport, reportJsonSchema } from './schema.ts';
