import {
  allRows,
  type Column,
  type Index,
  indexedValues,
  invalid,
  type Liveness,
  type Mutation,
  type Table,
  tableOf,
} from '@cql-explain/planner/internal';
import { isCollection, isMultiCell } from '@cql-explain/values/internal';
import type { ExecutionContext } from '../contracts/index.ts';

/** Cassandra 5.0 writes the storage format of 4.x by default, where expiry is a signed 32-bit second. */
const LAST_EXPIRY = 2 ** 31 - 2;
const MAX_LEGACY_INDEX_BYTES = 0xffff;
const KIB = 1024;

/** Refuses what a stock node's default settings refuse, and warns where they warn. */
export function checkValueLimits(mutations: readonly Mutation[], context: ExecutionContext): void {
  for (const mutation of mutations) {
    const table = tableOf(context.schema, mutation);
    for (const row of allRows(mutation)) {
      checkExpiry(table, row.liveness);
      for (const { cells } of row.columns.values())
        checkExpiry(
          table,
          cells.find(({ ttl }) => ttl > 0),
        );
    }
    for (const index of table.indexes) {
      const column = table.columns.get(index.column ?? '');
      if (!column) continue;
      for (const { length } of indexedValues(table, index, mutation)) {
        if (index.kind === 'sai') checkTermSize(index, column, length, context);
        else if (index.kind === 'legacy' && length >= MAX_LEGACY_INDEX_BYTES) {
          throw invalid(
            `Cannot index value of size ${length} for index ${index.name} on ${table.keyspace}.${table.name}(${column.name}) (maximum allowed size=${MAX_LEGACY_INDEX_BYTES})`,
          );
        }
      }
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

function checkTermSize(index: Index, { name, type }: Column, size: number, context: ExecutionContext): void {
  const frozen =
    index.target === 'full' || (!isMultiCell(type) && (isCollection(type) || type.kind === 'udt'));
  const sort = type.kind === 'vector' ? 'vector' : frozen ? 'frozen' : 'string';
  const [warn, fail] = sort === 'vector' ? [16 * KIB, 32 * KIB] : [KIB, 8 * KIB];
  if (size <= warn) return;
  const [level, threshold] = size > fail ? ['failure', fail] : ['warning', warn];
  const message = `Guardrail sai_${sort}_term_size violated: Value of column '${name}' has size ${size}, this exceeds the ${level} threshold of ${threshold}.`;
  context.warn(message);
  if (size > fail) throw invalid(message);
}
