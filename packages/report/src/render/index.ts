import { stringify } from 'yaml';
import type { Report } from '../report.ts';
import { renderText } from './text.ts';
import { renderXml } from './xml.ts';

export type ReportFormat = 'text' | 'json' | 'yaml' | 'xml';

export function renderReport(report: Report, format: ReportFormat = 'text'): string {
  switch (format) {
    case 'text':
      return renderText(report);
    case 'json':
      return JSON.stringify(report, null, 2);
    case 'yaml':
      // One line a value survives the padding of result rows; 1.1 also quotes `no` and `on`.
      return stringify(report, {
        version: '1.1',
        lineWidth: 0,
        blockQuote: false,
        doubleQuotedAsJSON: true,
        defaultStringType: 'QUOTE_DOUBLE',
        defaultKeyType: 'PLAIN',
        aliasDuplicateObjects: false,
      }).trimEnd();
    case 'xml':
      return renderXml(report);
    default:
      throw new RangeError(`Unknown report format "${format}": use text, json, yaml or xml`);
  }
}
