import { CqlSyntaxError, type Position, positionAt, splitScript } from '@cql-explain/grammar';
import type { Cluster } from '../cluster/cluster.ts';
import { Coordinator } from '../coordinator/coordinator.ts';
import { errorMessage } from './errors.ts';
import type { Endpoints } from './request.ts';
import { runMessage } from './run.ts';
import type { StatementCache } from './statement-cache.ts';

/** A statement of a script failed. Those before it have taken effect. */
export class ScriptError extends Error {
  override readonly name: string = 'ScriptError';
  /** Where the statement starts, or where its syntax goes wrong. Both count from 1. */
  readonly line: number;
  readonly column: number;

  constructor(reason: string, { line, column }: Pick<Position, 'line' | 'column'>, cause: unknown) {
    super(`line ${line}, column ${column}: ${reason}`, { cause });
    this.line = line;
    this.column = column;
  }
}

export function runScript(
  script: string,
  cluster: Cluster,
  statements: StatementCache,
  endpoints: Endpoints,
): void {
  let keyspace: string | undefined;
  for (const piece of splitScript(script)) {
    try {
      const coordinator = new Coordinator(cluster, cluster.firstLiveNode());
      const caller = { role: undefined, keyspace, endpoints };
      const result = runMessage(
        { kind: 'query', query: piece.text, consistency: 'ONE' },
        { statements, coordinator, caller },
      );
      if (result.kind === 'set-keyspace') keyspace = result.keyspace;
    } catch (error) {
      if (!(error instanceof CqlSyntaxError)) throw new ScriptError(errorMessage(error).text, piece, error);
      throw new ScriptError(error.reason, positionAt(script, piece.offset + error.offset, piece), error);
    }
  }
}
