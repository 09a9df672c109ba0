import { AssertionError } from 'node:assert';
import { ADVICE_CODES } from '@cql-explain/advice';
import type { Advice, AdviceCode, Report } from '@cql-explain/report';
import type { Client } from 'cassandra-driver';
import { explainerOf } from './explainer.ts';
import { checkOptions, type Rule } from './options.ts';
import { isExplainable, snapshotOf, type Work } from './statement.ts';

const CODES: Rule = {
  expected: `a list of one or more of ${ADVICE_CODES.join(', ')}`,
  holds: (codes): boolean =>
    Array.isArray(codes) && codes.length > 0 && codes.every((code) => ADVICE_CODES.includes(code)),
};

/**
 * For an application's tests. Runs `action` as usual, explains each read and write that the client sent meanwhile,
 * and throws an AssertionError if any gets advice with one of `codes`, or without `codes` any warning or error.
 */
export async function expectNoAdvice<Result>(
  client: Client,
  action: () => Result | Promise<Result>,
  options: { readonly codes?: readonly AdviceCode[] } = {},
): Promise<Result> {
  const explainer = explainerOf(client);
  checkOptions(options, { codes: CODES });
  const sent: Work[] = [];
  function watch(work: Work): void {
    if (isExplainable(work)) sent.push(snapshotOf(work));
  }

  let result: Result;
  explainer.watchers.add(watch);
  try {
    result = await action();
  } finally {
    explainer.watchers.delete(watch);
  }
  if (sent.length === 0) {
    throw new AssertionError({
      message: 'The action sent no read or write through this client, so nothing was checked',
    });
  }

  const unwanted = ({ code, severity }: Advice): boolean =>
    options.codes?.includes(code) ?? severity !== 'info';
  const findings = new Set<string>();
  for (const work of sent) {
    const report = await explainer.estimate(work, false);
    for (const advice of report.advice.filter(unwanted)) findings.add(findingOf(report, advice));
  }
  if (findings.size > 0) throw new AssertionError({ message: [...findings].join('\n\n') });
  return result;
}

function findingOf({ statement }: Report, { code, message, fixes: [best] }: Advice): string {
  const fix = best ? [`Fix: ${best.description}`, ...best.cql] : [];
  return [statement, `${code}: ${message}`, ...fix].join('\n  ');
}
