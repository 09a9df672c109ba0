// What cqlshrc says about the shell itself.
import { join } from 'node:path';
import { wholeNumber } from '../arguments.ts';
import { type ConfigFile, yesOrNo } from '../connection/config-file.ts';
import { homeOf } from '../connection/settings.ts';
import { type CellStyle, USUAL_STYLE } from './output/cell-text.ts';
import { timeZoneNamed } from './output/timestamp-text.ts';

const precision = wholeNumber(0, 40);

export function cellStyleOf(cqlshrc: ConfigFile, env: NodeJS.ProcessEnv): CellStyle {
  return {
    floatPrecision: cqlshrc.parsed('ui', 'float_precision', precision) ?? USUAL_STYLE.floatPrecision,
    doublePrecision: cqlshrc.parsed('ui', 'double_precision', precision) ?? USUAL_STYLE.doublePrecision,
    timeZone: zoneOf(env.TZ) ?? cqlshrc.parsed('ui', 'timezone', timeZoneNamed),
  };
}

/** TZ is not only ours, and may be a path or a POSIX rule. Every timestamp shows its offset anyway. */
function zoneOf(name: string | undefined): Intl.DateTimeFormat | undefined {
  try {
    return name ? timeZoneNamed(name) : undefined;
  } catch {
    return undefined;
  }
}

export function historyFileOf(cqlshrc: ConfigFile, env: NodeJS.ProcessEnv): string | undefined {
  const disabled = cqlshrc.parsed('history', 'disabled', yesOrNo);
  return disabled ? undefined : join(homeOf(env), '.cassandra', 'cql_explain_history');
}
