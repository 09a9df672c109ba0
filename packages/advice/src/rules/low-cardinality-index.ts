import { quoteName } from '@cql-explain/grammar';
import { isCommon, searchedIndexes, writtenLegacyIndexes } from '../cardinality.ts';
import type { ColumnProfile, Facts, SelectFacts, WriteFacts } from '../facts.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { replaceWithSai } from '../fixes/replace-index.ts';
import { staysBelow } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { about, counted, named, percent, sentences } from '../words.ts';

export function lowCardinalityIndex(facts: Facts): Finding[] {
  return facts.kind === 'select' ? ofSelect(facts) : ofWrite(facts);
}

function ofSelect(facts: SelectFacts): Finding[] {
  const { table, thresholds, figures, plan } = facts;
  const searched = searchedIndexes(facts);
  const common = searched.filter(({ profile }) => isCommon(profile.soughtShare, profile, thresholds));
  const fewRows = staysBelow(figures.rowsRead, thresholds.manyRows);
  // SAI intersects its indexes, and stops at a LIMIT, before it fetches any row.
  if (
    plan?.index?.kind === 'sai' &&
    (common.length < searched.length || (fewRows && (plan.limit || searched.length > 1)))
  )
    return [];
  return common
    .filter(({ condition }) => /^(=|contains|entry)/.test(condition.operator))
    .map(({ index, profile }) => ({
      severity: index.kind === 'sai' && fewRows ? 'info' : 'warning',
      message: sentences(
        `${percent(profile.soughtShare ?? 0)} of the rows of ${quoteName(table.name)} match the condition on ${variety(profile)}.`,
        `${quoteName(index.name)} so saves little over a scan, and fetches each match on its own.`,
        index.kind === 'legacy' &&
          "A legacy index also keeps all of a node's entries for one value in a single partition, which grows with the table.",
      ),
      fixes: [
        ...keyedTable(facts),
        {
          description: `Narrow the search with ${named(table.partitionKey)}${index.kind === 'sai' ? ', a second indexed column' : ''} or a LIMIT.`,
          cql: [],
          tradeoff: 'This changes the results: fewer rows are returned.',
        },
      ],
    }));
}

/** SAI keeps a compact list of row numbers for each value, so common values cost a write nothing extra. */
function ofWrite(facts: WriteFacts): Finding[] {
  return writtenLegacyIndexes(facts)
    .filter(({ profile }) => isCommon(profile.commonestShare, profile, facts.thresholds))
    .map(({ table, index, profile }) => ({
      severity: 'warning',
      message: `${percent(profile.commonestShare)} of the rows of ${quoteName(table.name)} share one value of ${variety(profile)}. The legacy index ${quoteName(index.name)} keeps their ${about(profile.commonestShare * profile.tableRows)} entries in one partition on each node, which grows with the table and collects a tombstone for every change.`,
      fixes: replaceWithSai(facts, table, index),
    }));
}

function variety({ column, distinctValues, sampledValues }: ColumnProfile): string {
  return `${quoteName(column.name)}, which has ${counted(distinctValues, 'distinct value')} among ${sampledValues} sampled`;
}
