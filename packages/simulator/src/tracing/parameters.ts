import type { BoundValue, CqlType } from '@cql-explain/values';
import { toLiteral, ValueError, validateValue } from '@cql-explain/values/internal';
import type { Cluster } from '../cluster/cluster.ts';
import type { Node } from '../cluster/node.ts';
import type { StatementMessage } from '../statements/run.ts';
import type { Compiled } from '../statements/statement-cache.ts';
import { Trace } from './trace.ts';

const MAX_VALUE_LENGTH = 1000;

const REQUEST_NAMES = {
  query: 'Execute CQL3 query',
  prepare: 'Preparing CQL3 query',
  execute: 'Execute CQL3 prepared query',
  batch: 'Execute batch of CQL3 queries',
};

export function beginTrace(cluster: Cluster, coordinator: Node, message: StatementMessage): Trace {
  const parameters = new Map<string, string>();
  if ('query' in message) parameters.set('query', message.query);
  if ('pageSize' in message && (message.pageSize ?? 0) > 0)
    parameters.set('page_size', String(message.pageSize));
  if (message.kind !== 'prepare') {
    parameters.set('consistency_level', message.consistency);
    parameters.set('serial_consistency_level', message.serialConsistency ?? 'SERIAL');
  }
  const request = REQUEST_NAMES[message.kind];
  return new Trace({ coordinator, request, parameters, startedAtMicros: cluster.clock.micros() });
}

/** As in Cassandra, the values of a prepared statement are kept where every role can read them. */
export function traceBoundValues(
  { header }: Trace,
  { text, runnable }: Compiled,
  values: readonly BoundValue[],
): void {
  header.parameters.set('query', text);
  runnable.variables.forEach(({ name, type }, at) => {
    const literal = literalOf(type, values[at] ?? null);
    const shown = literal.length > MAX_VALUE_LENGTH ? `${literal.slice(0, MAX_VALUE_LENGTH)}...'` : literal;
    header.parameters.set(`bound_var_${at}_${name}`, shown);
  });
}

function literalOf(type: CqlType, value: BoundValue): string {
  if (value === 'unset') return '<unset>';
  try {
    if (value) validateValue(type, value);
    return toLiteral(type, value);
  } catch (error) {
    // The statement itself goes on to refuse the value.
    if (error instanceof ValueError) return `0x${value?.toString('hex')}`;
    throw error;
  }
}
