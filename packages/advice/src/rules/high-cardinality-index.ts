import { quoteName } from '@cql-explain/grammar';
import { isUnique, searchedIndexes, writtenLegacyIndexes } from '../cardinality.ts';
import type { ColumnProfile, Facts, SelectFacts, WriteFacts } from '../facts.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { replaceWithSai } from '../fixes/replace-index.ts';
import type { Finding } from '../rule.ts';
import { named, sentences } from '../words.ts';

export function highCardinalityIndex(facts: Facts): Finding[] {
  return facts.kind === 'select' ? ofSelect(facts) : ofWrite(facts);
}

function ofSelect(facts: SelectFacts): Finding[] {
  const { table, thresholds, cluster } = facts;
  return searchedIndexes(facts)
    .filter(
      ({ profile, condition }) => isUnique(profile, thresholds) && /^(=|contains)/.test(condition.operator),
    )
    .filter(({ profile }) => (profile.soughtShare ?? 0) * 100 < 1 + 100 / profile.sampledValues)
    .map(({ index, profile }) => ({
      severity: index.kind === 'sai' ? 'info' : 'warning',
      message: sentences(
        evidence(profile),
        `Each node indexes only its own rows, so a search of ${quoteName(index.name)} for a row or two may visit every token range, and costs more as the cluster grows beyond its ${cluster.nodes === 1 ? 'one node' : `${cluster.nodes} nodes`}.`,
        index.kind === 'legacy'
          ? 'A legacy index also keeps a partition of its own for each value.'
          : index.kind === 'sai' &&
              'SAI stores such values well, so this matters only if the query is frequent.',
      ),
      fixes: [
        ...keyedTable(facts),
        {
          description: `Give ${named(table.partitionKey)} as well, where it is known, so that only its nodes are asked.`,
          cql: [],
        },
      ],
    }));
}

/** SAI adds a value to the table's own files, so unique values cost a write nothing extra. */
function ofWrite(facts: WriteFacts): Finding[] {
  return writtenLegacyIndexes(facts)
    .filter(({ profile }) => isUnique(profile, facts.thresholds))
    .map(({ table, index, profile }) => ({
      severity: 'warning',
      message: `${evidence(profile)} The legacy index ${quoteName(index.name)} so gains a partition with almost every write, and a tombstone with every change.`,
      fixes: replaceWithSai(facts, table, index),
    }));
}

function evidence({ column, distinctValues, sampledValues }: ColumnProfile): string {
  return `Nearly every row has its own ${quoteName(column.name)}: ${distinctValues} of ${sampledValues} sampled values differ.`;
}
