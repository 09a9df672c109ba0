import { type CheckResult, counted, severityCounts, silencedCount } from '../result.ts';

/** `Checked 12 statements in 2 files: 1 error, 3 warnings.` */
export function summaryLine(result: CheckResult): string {
  const { error, warning, info } = severityCounts(result);
  const silenced = silencedCount(result);
  const found = [
    ...(error > 0 ? [counted(error, 'error')] : []),
    ...(warning > 0 ? [counted(warning, 'warning')] : []),
    ...(info > 0 ? [`${info} info`] : []),
  ];
  const against = result.cluster === undefined ? '' : ` against ${result.cluster}`;
  return `Checked ${counted(result.statements, 'statement')} in ${counted(result.files, 'file')}${against}: ${found.join(', ') || 'no findings'}${silenced > 0 ? `; ${silenced} silenced` : ''}.`;
}
