import type { ExplainOptions } from '@cql-explain/grammar';
import { ERROR_CODE, ExplainError } from './errors.ts';
import type { Settings } from './settings.ts';

export type Options = Required<ExplainOptions>;

export function resolveOptions(written: ExplainOptions, settings: Settings): Options {
  const options: Options = {
    analyze: false,
    verbose: false,
    costs: true,
    timing: true,
    summary: false,
    settings: false,
    genericPlan: false,
    advice: true,
    redact: false,
    format: 'text',
    timeoutMs: settings.analyzeTimeoutMs,
    assume: [],
    ...written,
  };
  const conflict = conflictIn(options);
  if (conflict !== undefined) throw new ExplainError(ERROR_CODE.invalid, conflict);
  return options;
}

function conflictIn({ analyze, genericPlan, assume, costs }: Options): string | undefined {
  if (!analyze) return undefined;
  if (genericPlan)
    return 'ANALYZE runs the statement, so it needs values and cannot be combined with GENERIC_PLAN';
  if (assume.length > 0)
    return 'ANALYZE runs the statement on the real schema, so it cannot be combined with ASSUME';
  if (!costs)
    return 'COSTS OFF reads no table, so it cannot be combined with ANALYZE. TIMING OFF leaves out the times';
  return undefined;
}
