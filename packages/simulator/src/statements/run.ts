import { invalid } from '@cql-explain/planner/internal';
import type {
  BatchMessage,
  ExecuteMessage,
  PrepareMessage,
  QueryMessage,
  QueryParameters,
  ResultMessage,
} from '@cql-explain/protocol';
import type { BoundValue } from '@cql-explain/values';
import type { StatementResult } from '../contracts/index.ts';
import type { Coordinator } from '../coordinator/coordinator.ts';
import { traceBoundValues } from '../tracing/parameters.ts';
import { executeBatch } from '../write/index.ts';
import { type Caller, createRequest } from './request.ts';
import type { Compiled, StatementCache } from './statement-cache.ts';

const MAX_MARKERS = 65_535;

export type StatementMessage = QueryMessage | PrepareMessage | ExecuteMessage | BatchMessage;

export interface Run {
  readonly statements: StatementCache;
  readonly coordinator: Coordinator;
  readonly caller: Caller;
}

/** Answers a request that carries CQL. */
export function runMessage(message: StatementMessage, run: Run): ResultMessage {
  const keyspace = message.keyspace ?? run.caller.keyspace;
  switch (message.kind) {
    case 'query':
      run.coordinator.log?.(`Parsing ${message.query}`);
      run.coordinator.log?.('Preparing statement');
      return execute(run.statements.compile(message.query, keyspace), message, run);
    case 'prepare':
      return prepare(message.query, keyspace, run);
    case 'execute':
      return executePrepared(message, run);
    case 'batch':
      return runBatch(message, keyspace, run);
  }
}

function prepare(query: string, keyspace: string | undefined, { statements }: Run): ResultMessage {
  const { id, resultMetadataId, runnable } = statements.prepare(query, keyspace);
  const { variables, partitionKeyIndexes = [], columns = 0 } = runnable;
  if (variables.length > MAX_MARKERS) {
    throw invalid(
      `Too many markers(?). ${variables.length} markers exceed the allowed maximum of ${MAX_MARKERS}`,
    );
  }
  return { kind: 'prepared', id, resultMetadataId, variables, partitionKeyIndexes, columns };
}

function executePrepared(message: ExecuteMessage, run: Run): ResultMessage {
  const prepared = run.statements.find(message.id);
  const { trace } = run.coordinator;
  if (trace) traceBoundValues(trace, prepared, valuesInOrder(prepared, message));
  const result = execute(prepared, message, run);
  if (result.kind !== 'rows' || !prepared.runnable.columns) return result;
  if (message.resultMetadataId?.equals(prepared.resultMetadataId) === false) {
    return { ...result, newMetadataId: prepared.resultMetadataId };
  }
  return message.skipMetadata ? { ...result, columns: prepared.runnable.columns.length } : result;
}

function execute(
  compiled: Compiled,
  options: QueryParameters,
  { coordinator, caller }: Run,
): StatementResult {
  const values = valuesInOrder(compiled, options);
  if (values.length !== compiled.runnable.variables.length) throw invalid('Invalid amount of bind variables');
  const keyspace = compiled.keyspace ?? caller.keyspace;
  const request = createRequest(coordinator, { ...caller, keyspace }, options, values);
  coordinator.cluster.access.authorize(compiled.statement, request);
  return compiled.runnable.execute(request);
}

function valuesInOrder(
  { runnable }: Compiled,
  { values = [], names }: QueryParameters,
): readonly BoundValue[] {
  if (!names) return values;
  return runnable.variables.flatMap(({ name }) => {
    const value = values[names.indexOf(name)];
    return value === undefined ? [] : [value];
  });
}

function runBatch(message: BatchMessage, keyspace: string | undefined, run: Run): ResultMessage {
  const { statements, coordinator, caller } = run;
  const request = createRequest(coordinator, { ...caller, keyspace }, message, []);
  const entries = message.entries.map(({ statement, values }) => {
    const compiled =
      typeof statement === 'string' ? statements.compile(statement, keyspace) : statements.find(statement);
    const { plan, variables } = compiled.runnable;
    if (values.length !== variables.length) {
      throw invalid(`There were ${variables.length} markers(?) in CQL but ${values.length} bound variables`);
    }
    if (!plan || compiled.statement.kind === 'batch') {
      throw invalid('Invalid statement in batch: only UPDATE, INSERT and DELETE statements are allowed.');
    }
    coordinator.cluster.access.authorize(compiled.statement, {
      ...request,
      keyspace: compiled.keyspace,
      values,
    });
    return { plan, values };
  });
  return executeBatch(message.type, entries, request);
}
