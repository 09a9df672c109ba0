import type { TruncateStatement } from '@cql-explain/grammar';
import { findTable, invalid, keyspaceNameOf, viewsOf } from '@cql-explain/planner/internal';
import { RequestError, type Scope, type StatementResult } from '../contracts/index.ts';
import { refuseIfComputed } from '../coordinator/storage.ts';
import type { Runnable } from './request.ts';

export function prepareTruncate(statement: TruncateStatement, scope: Scope): Runnable {
  const keyspace = keyspaceNameOf(statement.table, scope.keyspace);
  return {
    variables: [],
    execute({ schema, coordinator: { cluster } }): StatementResult {
      const table = findTable(schema, statement.table, keyspace);
      if (table.view)
        throw invalid('Cannot TRUNCATE materialized view directly; must truncate base table instead');
      if (cluster.nodes.some(({ state }) => !state.up)) {
        throw new RequestError(
          { code: 'truncate-error' },
          'Error during truncate: Cannot achieve consistency level ALL',
        );
      }
      if (keyspace === 'system_traces') cluster.traces.clear();
      else refuseIfComputed(table);
      for (const emptied of [table, ...viewsOf(schema, table)]) cluster.dropData(emptied);
      return { kind: 'void' };
    },
  };
}
