import { quoteName } from '@cql-explain/grammar';
import { type Index, qualifiedName, type Table } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { WriteFacts } from '../facts.ts';
import { dropIndex } from './index-options.ts';
import { freeName, schemaAfter } from './statements.ts';

/** For a legacy index that is costly to write. */
export function replaceWithSai(facts: WriteFacts, table: Table, index: Index): Fix[] {
  const { schema, cluster } = facts;
  const name = freeName(facts, table, [index.column ?? '', 'sai']);
  const drop = dropIndex(table.keyspace, index);
  const cql = [
    `CREATE INDEX ${quoteName(name)} ON ${qualifiedName(table.keyspace, table.name)} (${index.options.get('target')}) USING 'sai';`,
    drop,
  ];
  const replacement: Fix = {
    description: `Replace ${quoteName(index.name)} with a storage-attached index (SAI), which has no partitions or tombstones of its own.`,
    cql,
    tradeoff: 'Queries by this column fail if the old index is dropped before the new one is built.',
  };
  return [
    ...((cluster.majorVersion ?? 5) >= 5 && schemaAfter(schema, cql) ? [replacement] : []),
    {
      description: `Drop ${quoteName(index.name)}, if no query needs it or a table keyed by the column can take its place.`,
      cql: [drop],
      tradeoff: 'Queries that depend on it are then refused, or scan the table.',
    },
  ];
}
