import type { Report } from '../report.ts';
import { renderData } from './data.ts';
import { renderText } from './text.ts';

export type ReportFormat = 'text' | 'json' | 'yaml' | 'xml';

export function renderReport(report: Report, format: ReportFormat = 'text'): string {
  return format === 'text' ? renderText(report) : renderData(report, format);
}
