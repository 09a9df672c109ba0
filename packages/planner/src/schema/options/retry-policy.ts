import { misconfigured, parseDouble } from './properties.ts';

/** Gives a `speculative_retry` or `additional_write_policy` in Cassandra's own spelling. */
export function prepareRetryPolicy(text: string): string {
  if (/^always$/i.test(text)) return 'ALWAYS';
  if (/^(never|none)$/i.test(text)) return 'NEVER';
  const bad = `Invalid value ${text} for option 'speculative_retry'`;
  const hybrid = /^(min|max)\(([\d.]+[a-z]+)\s*,\s*([\d.]+[a-z]+)\)$/i.exec(text);
  const [, choice, ...parts] = hybrid ?? [text, undefined, text];
  const limits = parts.map((part = '') => {
    const [, amount = '', unit = ''] = /^([\d.]+)(p|percentile|ms)$/i.exec(part) ?? [];
    const value = parseDouble(amount);
    if (value === undefined) throw misconfigured(bad);
    if (unit.toLowerCase() === 'ms') return `${Math.min(Math.trunc(value), 2 ** 31 - 1)}ms`;
    if (value > 0 && value < 100) return `${Number(value.toFixed(4))}p`;
    throw misconfigured(
      hybrid
        ? bad
        : `Invalid value ${text} for PERCENTILE option 'speculative_retry': must be between (0.0 and 100.0)`,
    );
  });
  if (choice === undefined) return limits.join();
  const percentile = limits.find((limit) => limit.endsWith('p'));
  const fixed = limits.find((limit) => limit.endsWith('ms'));
  if (percentile && fixed) return `${choice.toUpperCase()}(${percentile},${fixed})`;
  throw misconfigured(
    `${bad}: MIN()/MAX() arguments should be of different types, but both are of type ${fixed ? 'FIXED' : 'PERCENTILE'}`,
  );
}
