import type { Fix } from '@cql-explain/report';
import type { SharedFix } from '@cql-explain/report/internal';
import type { Entry } from './result.ts';

/** Schema changes that together cure some statements. */
interface Option {
  readonly description: string;
  readonly ddl: readonly string[];
  readonly entries: Set<number>;
}

const MAX_FIXES = 5;
/** Only the options that most statements ask for are compared in full. */
const MAX_CANDIDATES = 50;
const DDL = /^(?:CREATE|DROP) /;
const TABLE = /^CREATE TABLE (\S+)/;

/**
 * The few indexes and tables that would cure the most statements, picked greedily. A statement counts
 * once, for the pick that completes one of its own fixes.
 */
export function sharedFixes(entries: readonly Entry[]): SharedFix[] {
  const options = optionsOf(entries);
  const picks: SharedFix[] = [];
  const made = new Set<string>();
  const cured = new Set<number>();
  const open = (option: Option): number[] => [...option.entries].filter((entry) => !cured.has(entry));

  while (picks.length < MAX_FIXES) {
    const names = new Set([...made].map((cql) => TABLE.exec(cql)?.[1]));
    const [best] = options
      .filter(({ ddl }) => !ddl.some((cql) => TABLE.test(cql) && names.has(TABLE.exec(cql)?.[1])))
      .map((option) => ({ option, votes: open(option).length }))
      .filter(({ votes }) => votes > 0)
      .sort((a, b) => b.votes - a.votes)
      .slice(0, MAX_CANDIDATES)
      .map(({ option: { description, ddl } }) => {
        const completed = options.filter((other) =>
          other.ddl.every((cql) => made.has(cql) || ddl.includes(cql)),
        );
        const helped = [...new Set(completed.flatMap(open))].sort((a, b) => a - b);
        return { description, cql: ddl.filter((cql) => !made.has(cql)), entries: helped };
      })
      .sort((a, b) => b.entries.length / b.cql.length - a.entries.length / a.cql.length);
    if (!best) break;
    picks.push(best);
    for (const cql of best.cql) made.add(cql);
    for (const entry of best.entries) cured.add(entry);
  }
  return picks;
}

/** In the order of the advice, which puts the better fix first and so settles ties. */
function optionsOf(entries: readonly Entry[]): Option[] {
  const options = new Map<string, Option>();
  for (const [at, { findings }] of entries.entries()) {
    const cures = findings.flatMap(({ fixes }) => fixes).filter(isCure);
    const bestIndex = cures.find((fix) => !isTable(fix));
    for (const fix of cures.filter((each) => isTable(each) || each === bestIndex)) {
      const ddl = fix.cql.filter((cql) => DDL.test(cql));
      const key = ddl.join('\n');
      const option = options.get(key) ?? { description: firstSentence(fix), ddl, entries: new Set() };
      option.entries.add(at);
      options.set(key, option);
    }
  }
  return [...options.values()];
}

function isCure({ cql, description }: Fix): boolean {
  return (
    cql.some((each) => each.startsWith('CREATE ')) && !description.includes('still needs ALLOW FILTERING')
  );
}

function isTable({ cql }: Fix): boolean {
  return cql.some((each) => TABLE.test(each));
}

/** What follows is about one query. */
function firstSentence({ description }: Fix): string {
  return description.replace(/ The query then runs.*/s, '');
}
