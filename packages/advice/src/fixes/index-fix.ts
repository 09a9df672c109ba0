import type { Fix } from '@cql-explain/report';
import type { ColumnProfile, SelectFacts } from '../facts.ts';
import { amount, named, sentences, size } from '../words.ts';
import { type BuiltInKind, type IndexOption, sasiIsOn } from './index-options.ts';

interface Traits {
  readonly one: string;
  readonly several: string;
  readonly writes: string;
  /** Bytes for one row's entries, before compression and replication. */
  readonly storage: (profile: ColumnProfile) => number;
}

// SAI and SASI point at rows by number. A legacy index repeats the row's key and a timestamp in each entry.
const TRAITS: Readonly<Record<BuiltInKind, Traits>> = {
  sai: {
    one: 'a storage-attached index (SAI)',
    several: 'storage-attached indexes (SAI)',
    writes: 'a little more work for each, the least of any kind of index.',
    storage: (profile) => dictionaryBytes(profile) + 4 * profile.valuesPerRow + profile.keyBytesPerRow + 8,
  },
  legacy: {
    one: 'a legacy index',
    several: 'legacy indexes',
    writes: 'each also goes to a hidden table, where a changed value leaves a tombstone.',
    storage: (profile) => dictionaryBytes(profile) + (profile.keyBytesPerRow + 12) * profile.valuesPerRow,
  },
  sasi: {
    one: 'a SASI index',
    several: 'SASI indexes',
    writes:
      'slower flushes and compactions. SASI is experimental, and misses rows without an error while it is being built.',
    storage: (profile) => dictionaryBytes(profile) + 20 * profile.valuesPerRow,
  },
};

export function indexFix(facts: SelectFacts, option: IndexOption): Fix {
  const { kind, columns, replaces, cql, plan } = option;
  const { one, several, writes } = TRAITS[kind];
  const filtered = plan.conditions.filter(({ role }) => role === 'filter').flatMap((each) => each.columns);
  const afterwards = plan.needsAllowFiltering
    ? `The query still needs ALLOW FILTERING${filtered.length > 0 ? `, for ${named(filtered)}` : ''}.`
    : `The query then runs${facts.plan ? ' without ALLOW FILTERING' : ''}, once the index is built.`;
  return {
    description: sentences(
      kind === 'sasi' &&
        !sasiIsOn(facts) &&
        'SASI is off by default: set sasi_indexes_enabled in cassandra.yaml on each node first.',
      `Add ${columns.length > 1 ? several : one} on ${named(columns)}${replaces.length > 0 ? `, in place of ${named(replaces)}` : ''}.`,
      afterwards,
    ),
    cql,
    tradeoff: sentences(
      `Reads: ${reads(facts, option)}`,
      `Writes: ${writes}`,
      `Storage: ${storage(facts, option)}`,
    ),
  };
}

function reads(
  { rowsReadUnder, plan: current, figures, cluster }: SelectFacts,
  { plan, kind }: IndexOption,
): string {
  const counted = rowsReadUnder(plan);
  const after = counted && amount(counted, 'row');
  const before = amount(
    figures.rowsRead.value === null && current
      ? (rowsReadUnder(current) ?? figures.rowsRead)
      : figures.rowsRead,
    'row',
  );
  const gain = after && before ? `${after} instead of ${before}` : 'only the rows that match';
  const lookups = kind === 'legacy' ? ', each fetched by a lookup of its own' : '';
  const spread =
    plan.reach !== 'partition' && cluster.nodes > 1
      ? ', though every part of the cluster may still be asked'
      : '';
  return `${gain}${lookups}${spread}.`;
}

function storage({ profiles }: SelectFacts, { kind, columns, cql }: IndexOption): string {
  const known = profiles.filter(({ column, sampledValues }) => columns.includes(column) && sampledValues > 0);
  const suffixes = cql.some((statement) => statement.includes("'CONTAINS'"));
  if (suffixes)
    return `many times the size of ${named(columns)}, because it holds every suffix of each value.`;
  if (known.length < new Set(columns).size) {
    return kind === 'legacy'
      ? 'each value with the key of its row, which is the most of any kind.'
      : 'each distinct value once, and a few bytes for each row.';
  }
  const bytes = known.reduce((sum, profile) => sum + profile.tableRows * TRAITS[kind].storage(profile), 0);
  return `${size(bytes, false)} for each copy of the data, going by the sampled values.`;
}

function dictionaryBytes({ bytesPerRow, distinctValues, sampledValues }: ColumnProfile): number {
  return (bytesPerRow * distinctValues) / sampledValues;
}
