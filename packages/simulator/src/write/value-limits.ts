import {
  allRows,
  indexedValues,
  invalid,
  type Liveness,
  type Mutation,
  type Schema,
  type Table,
  tableOf,
} from '@cql-explain/planner/internal';

/** Cassandra 5.0 writes the storage format of 4.x by default, where expiry is a signed 32-bit second. */
const LAST_EXPIRY = 2 ** 31 - 2;
const MAX_LEGACY_INDEX_BYTES = 0xffff;

/** Refuses the values that Cassandra cannot store. */
export function checkValueLimits(mutations: readonly Mutation[], schema: Schema): void {
  for (const mutation of mutations) {
    const table = tableOf(schema, mutation);
    for (const row of allRows(mutation)) {
      checkExpiry(table, row.liveness);
      for (const { cells } of row.columns.values())
        checkExpiry(
          table,
          cells.find(({ ttl }) => ttl > 0),
        );
    }
    for (const index of table.indexes.filter(({ kind }) => kind === 'legacy')) {
      const value = indexedValues(table, index, mutation).find(
        ({ length }) => length >= MAX_LEGACY_INDEX_BYTES,
      );
      if (!value) continue;
      throw invalid(
        `Cannot index value of size ${value.length} for index ${index.name} on ${table.keyspace}.${table.name}(${index.column}) (maximum allowed size=${MAX_LEGACY_INDEX_BYTES})`,
      );
    }
  }
}

function checkExpiry({ keyspace, name }: Table, data: Liveness | null | undefined): void {
  if (!data?.ttl || data.deadAt <= LAST_EXPIRY) return;
  throw invalid(
    `Request on table ${keyspace}.${name} with ${data.cause === 'default-ttl' ? 'default ' : ''}ttl of ${data.ttl} ` +
      'seconds exceeds maximum supported expiration date of 2038-01-19T03:14:06+00:00. In order to avoid this use ' +
      'a lower TTL, change the expiration date overflow policy or upgrade to a version where this limitation is ' +
      'fixed. See CASSANDRA-14092 and CASSANDRA-14227 for more details.',
  );
}
