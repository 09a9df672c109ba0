import { quoteName } from '@cql-explain/grammar';
import type { Fix } from '@cql-explain/report';
import { isMultiCell } from '@cql-explain/values/internal';
import type { SelectFacts } from './facts.ts';
import { bucketedTable } from './fixes/keyed-table.ts';
import { about, named, period } from './words.ts';

export interface Origin {
  readonly explanation: string;
  readonly fixes: readonly Fix[];
}

/**
 * Cassandra gives only a count. In it a deleted row is one tombstone, an expired row one for each
 * column, a written null one, and a deleted partition none. The origin is inferred from that.
 */
export function likelyOrigin(facts: SelectFacts): Origin {
  const { table, liveRows, figures } = facts;
  if (table.view) return fromView(table.view.baseTable);
  if (liveRows?.gap === 'expired')
    return fromTtl(facts, 'the rows just before the first live one have expired');
  const perKey = liveRows?.gap?.tombstonesPerKey ?? Number.NaN;
  if (perKey > 1.5)
    return fromTtl(facts, `each dead row has ${about(perKey)} of them, where a DELETE leaves one`);
  if (perKey > 0.5 && table.regularColumns.length > 1 && liveRows?.nulls.size === 0)
    return fromDeletes(
      facts,
      'rows that were deleted one at a time, because each dead row has one, where an expired row has one for each column',
    );

  const nulls = [...(liveRows?.nulls ?? [])];
  const nullsPerRow = nulls.reduce((sum, [, rows]) => sum + rows, 0) / (liveRows?.examined || 1);
  if (
    nullsPerRow > 0 &&
    2 * nullsPerRow * (figures.rowsRead.value ?? 0) >= (figures.tombstones.value ?? Number.POSITIVE_INFINITY)
  )
    return fromNulls(named(nulls.map(([column]) => column)));

  const { defaultTimeToLive } = table.options;
  if (defaultTimeToLive > 0)
    return fromTtl(facts, `the table's rows expire after ${period(defaultTimeToLive)}`);
  if (liveRows && liveRows.withTtl > 0) return fromTtl(facts, 'live rows beside them have a TTL');

  const collections = table.regularColumns.filter(({ type }) => isMultiCell(type));
  const noDeadRows = table.clustering.length === 0 || (perKey === 0 && (figures.rowsRead.value ?? 0) > 0);
  if (collections.length > 0 && noDeadRows) return fromCollections(named(collections));
  if (table.clustering.length === 0)
    return fromTtl(facts, 'a DELETE of a row of this table leaves nothing that a read counts');
  return fromDeletes(
    facts,
    `whole dead rows: either row deletes, or TTL expiry if the rows were written with a TTL of their own. Cassandra counts the two alike, and ${liveRows?.examined ? 'neither the table nor its live rows have a TTL' : 'the table has no default TTL'}`,
  );
}

function fromDeletes(facts: SelectFacts, source: string): Origin {
  return {
    explanation: `They most likely come from ${source}.`,
    fixes: [
      ...startLater(facts, 'dead'),
      {
        description: `Delete a run of rows with one range DELETE on ${named(facts.table.clustering.slice(0, 1))}, which leaves two tombstones and hides the older ones that it covers.`,
        cql: [],
      },
      ...bucketedTable(facts, 'reads move on to fresh partitions'),
    ],
  };
}

function fromTtl(facts: SelectFacts, evidence: string): Origin {
  return {
    explanation: `They most likely come from TTL expiry and not from DELETE, because ${evidence}.`,
    fixes: [
      ...startLater(facts, 'expired'),
      ...bucketedTable(facts, 'expired rows stay behind in old partitions'),
      {
        description:
          'If rows only ever expire, use TimeWindowCompactionStrategy and a shorter gc_grace_seconds, so that they are dropped sooner.',
        cql: [],
        tradeoff:
          'If rows are deleted too, every node must be repaired within gc_grace_seconds, or they can come back.',
      },
    ],
  };
}

function fromNulls(columns: string): Origin {
  return {
    explanation: `They most likely come from nulls written to ${columns}, because live rows have enough nulls there to account for them.`,
    fixes: [
      {
        description:
          'Stop writing nulls: leave such columns out of INSERT and UPDATE, or bind them as unset.',
        cql: [],
      },
    ],
  };
}

function fromCollections(columns: string): Origin {
  return {
    explanation: `They most likely come from elements of ${columns} that were removed or overwritten, because no sign of dead rows, nulls or a TTL was found.`,
    fixes: [
      {
        description: `If ${columns} changes often, make it frozen and write it whole, or keep its elements as rows of another table.`,
        cql: [],
      },
    ],
  };
}

function fromView(base: string): Origin {
  return {
    explanation: `They most likely come from view updates: a row of this view is deleted whenever a column of its key changes in ${quoteName(base)}, or the row goes from there.`,
    fixes: [
      {
        description: `Key the view by a column that does not change, or query ${quoteName(base)} through a storage-attached index (SAI).`,
        cql: [],
      },
    ],
  };
}

export function startLater({ table, plan }: SelectFacts, fate: string): Fix[] {
  const column = table.clustering.find(
    (each) => !plan?.conditions.some(({ columns, operator }) => columns.includes(each) && operator === '='),
  );
  if (!column || !plan) return [];
  const descending = column.descending !== plan.reversed;
  return [
    {
      description: `Start the read past the ${fate} rows, with ${descending ? 'an upper' : 'a lower'} bound on ${quoteName(column.name)} that the application moves along: ${quoteName(column.name)} ${descending ? '<' : '>'} ?.`,
      cql: [],
      tradeoff: 'This changes the results if a live row lies before the bound.',
    },
  ];
}
