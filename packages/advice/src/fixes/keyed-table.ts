import { quoteName, type Relation } from '@cql-explain/grammar';
import { type Column, type Condition, isRange, type Table } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import { subtypes } from '@cql-explain/values/internal';
import type { SelectFacts } from '../facts.ts';
import { named, percent, sentences } from '../words.ts';
import { dayBucket, freeColumnName, type KeyColumn, newTable } from './new-table.ts';

/** A table whose key answers the statement directly. None where no key can. */
export function keyedTable(facts: SelectFacts): Fix[] {
  const { table, conditions } = facts;
  const exact = conditions.filter(
    ({ operator, subject }) => subject !== 'token' && (operator === '=' || operator === 'in'),
  );
  const fixed = exact.flatMap(({ columns }) => columns);
  const member = conditions.map((condition) => memberColumn(table, condition)).find((found) => found);
  const ranged = conditions.filter(({ operator }) => isRange(operator)).flatMap(({ columns }) => columns);
  const sorted = sortColumns(facts);
  const keepsPartitions = table.partitionKey.every((column) => fixed.includes(column));
  const sought = [...fixed, ...(member ? [member.column] : [])];
  const later = [...sorted, ...ranged];
  if (sought.length + later.length === 0) return [];

  const bucket =
    sought.length === 0 && !facts.plan?.aggregate && facts.statement.groupBy.length === 0
      ? dayBucket(table)
      : undefined;
  const partitionKey = keepsPartitions ? table.partitionKey : bucket ? [bucket.column] : sought;
  if (partitionKey.length === 0) return [];
  const where = conditions.map(({ relation }) =>
    relation === member?.replaces ? member.relation : relation,
  );
  const by = [...sought, ...later].filter(
    (column) => !keepsPartitions || !partitionKey.some(({ name }) => name === column.name),
  );
  const made = newTable(
    facts,
    ['by', ...new Set(by.slice(0, 2).map(({ name }) => name))],
    { partitionKey, clustering: [...sought, ...later] },
    [...(bucket?.today ?? []), ...where],
  );
  if (!made) return [];
  const tradeoff = sentences(
    'Reads: straight to the rows, with no scan and no index.',
    'Writes: the application writes each row to both tables, and existing rows must be copied once.',
    member
      ? `Storage: a copy of each row for each element of ${quoteName(member.of.name)}.`
      : 'Storage: a second copy of the data.',
    bucket &&
      `This changes the results: a read covers one ${quoteName(bucket.column.name)}, so go back day by day for more.`,
    !keepsPartitions && crowding(facts, partitionKey),
  );
  return [{ description: `Keep a table with ${made.primaryKey}, and read that.`, cql: made.cql, tradeoff }];
}

/** The same table with a day in its partition key, which caps what one partition can collect. */
export function bucketedTable(facts: SelectFacts, gain: string): Fix[] {
  const { table, statement } = facts;
  if (table.clustering.length === 0) return [];
  const { column, today } = dayBucket(table);
  const key = { partitionKey: [...table.partitionKey, column], clustering: [] };
  const made = newTable(facts, ['by', column.name], key, [...statement.where, ...today]);
  if (!made) return [];
  return [
    {
      description: `Add a time bucket to the partition key, with ${made.primaryKey}, so that ${gain}.`,
      cql: made.cql,
      tradeoff:
        'This changes the results: a read covers one day, so a longer period takes one read for each. The data must be moved to the new table. Choose a shorter or longer bucket to suit the rate of writes.',
    },
  ];
}

function sortColumns({ table, statement: { orderBy, groupBy } }: SelectFacts): KeyColumn[] {
  const grouped = groupBy.flatMap((selector) =>
    selector.kind === 'column' ? (table.columns.get(selector.name) ?? []) : [],
  );
  const ordered = orderBy.flatMap(({ column, direction }) => {
    const found = table.columns.get(column);
    return found ? [{ ...found, descending: direction === 'desc' }] : [];
  });
  return [...grouped, ...ordered];
}

/** CONTAINS becomes an equality on a new column, which holds one element in each row. */
function memberColumn(
  table: Table,
  { relation, columns: [of] }: Condition,
): { column: KeyColumn; of: Column; replaces: Relation; relation: Relation } | undefined {
  if (!of || relation.kind !== 'column' || !relation.operator.startsWith('contains')) return undefined;
  const byKey = relation.operator === 'contains key';
  const type = subtypes(of.type).at(byKey ? 0 : -1);
  // A masked collection's elements would stand in the clear.
  if (!type || of.mask) return undefined;
  const name = freeColumnName(table, `${of.name}_${byKey ? 'key' : 'element'}`);
  return {
    column: { name, type, descending: false },
    of,
    replaces: relation,
    relation: { ...relation, column: name, operator: '=' },
  };
}

function crowding(
  { profiles, thresholds }: SelectFacts,
  partitionKey: readonly KeyColumn[],
): string | undefined {
  const shares = partitionKey.map((key) => {
    const profile = profiles.find(({ column }) => column === key);
    return profile && profile.sampledValues >= thresholds.sampledValues ? profile.commonestShare : 0;
  });
  const share = partitionKey.length === 1 ? (shares[0] ?? 0) : 0;
  return share * 100 < thresholds.commonPercent
    ? undefined
    : `One value of ${named(partitionKey)} holds ${percent(share)} of the rows, so add a time bucket to the partition key if the table keeps growing.`;
}
