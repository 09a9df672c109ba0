import {
  type ExplainGrantStatement,
  type ExplainStatement,
  type ListExplainGrantsStatement,
  parse,
} from '@cql-explain/grammar';
import { callsOf } from '@cql-explain/grammar/internal';
import { LRUCache } from 'lru-cache';
import { ERROR_CODE, ExplainError } from './errors.ts';

export type OwnStatement = ExplainStatement | ExplainGrantStatement | ListExplainGrantsStatement;

const CACHED_CHARACTERS = 1_000_000;

/** Parses the statements that the engine answers. A prepared EXPLAIN comes back often. */
export class StatementParser {
  readonly #parsed = new LRUCache<string, OwnStatement>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, cql): number => cql.length + 200,
  });

  parse(cql: string): OwnStatement {
    const statement = this.#parsed.get(cql) ?? parse(cql);
    switch (statement.kind) {
      case 'explain':
      case 'grant-explain':
      case 'revoke-explain':
      case 'list-explain-grants':
        this.#parsed.set(cql, statement);
        return statement;
      default:
        throw new ExplainError(
          ERROR_CODE.invalid,
          'Expected EXPLAIN, or a GRANT, REVOKE or LIST of the right to it',
        );
    }
  }
}

/** Every keyspace whose tables, types or functions the statement can mean. */
export function keyspacesOf(
  { statement, options }: ExplainStatement,
  current: string | undefined,
): Set<string> {
  const parts = statement.kind === 'batch' ? statement.statements : [statement];
  const assumed = (options.assume ?? []).map(({ statement: ddl }) =>
    ddl.kind === 'create-index' ? ddl.table : ddl.index,
  );
  const tables = [...parts.map(({ table }) => table), ...assumed].map(({ keyspace }) => keyspace ?? current);
  const functions = callsOf(statement)
    .map((call) => call.function.keyspace)
    .filter((keyspace) => keyspace !== 'system');
  return new Set([...tables, ...functions].filter((keyspace) => keyspace !== undefined));
}
