// QUERY, PREPARE and EXECUTE of the statements that go to the engine, as the relay's side handles them.
import type { ProtocolVersion } from '@cql-explain/protocol';
import { limitReply } from '../connection/refusals.ts';
import type { PackedReply, Reply } from '../reply.ts';
import { oversize } from '../routing/explain-size.ts';
import { idOf, MAX_PREPARED_CHARACTERS } from '../routing/prepared-statements.ts';
import type { Shared } from '../shared.ts';
import type { Described, Line, Task } from './explainer.ts';
import { columnsOf, isSameShape, metadataId } from './result-metadata.ts';

/** The engine's thread gets a copy of the request, and of the statement's text. */
export function bytesHeldBy({ statement, request }: Task): number {
  const bodies = 2 * request.body.length;
  if (statement.kind === 'prepare') return bodies;
  return bodies + (statement.kind === 'query' ? 2 * statement.cql.length : statement.prepared.cql.length);
}

export async function runTask(task: Task, line: Line, shared: Shared): Promise<Reply | PackedReply> {
  const outcome = await shared.explainer.run(task, line);
  return 'packet' in outcome ? outcome : keepPrepared(outcome, task.request.version, shared);
}

function keepPrepared(
  described: Described,
  version: ProtocolVersion,
  { prepared, limits, observer }: Shared,
): Reply {
  const { cql, description } = described;
  // The keyspaces make it longer, and it must not be prepared only to fail each time that it runs.
  const past = oversize(cql, [], limits);
  if (past !== undefined) return limitReply(observer, past.limit, 'invalid', past.text);
  const earlier = prepared.get(idOf(cql));
  const revised =
    earlier?.kind === 'explain' && (earlier.revised || !isSameShape(earlier.description, description));
  const id = prepared.addExplain({ kind: 'explain', ...described, revised });
  if (id === undefined) {
    const text =
      'The server has no room for another prepared EXPLAIN until one has been unused for a minute: ' +
      `the limit is ${limits.maxPreparedExplains} statements or ${MAX_PREPARED_CHARACTERS} characters`;
    return limitReply(observer, 'maxPreparedExplains', 'overloaded', text);
  }
  const columns = columnsOf(description, version);
  return {
    message: {
      kind: 'prepared',
      id,
      resultMetadataId: metadataId(columns),
      variables: description.variables,
      partitionKeyIndexes: [],
      columns: columns.length === 0 ? 0 : columns,
    },
  };
}
