import { errorNumber } from '@cql-explain/protocol';
import type { StatementError } from '../connection/index.ts';
import type { Failure } from './output/output.ts';
import { parsed } from './statement-text.ts';

const TITLES: ReadonlyMap<number, string> = new Map([
  [errorNumber('server-error'), 'Server error'],
  [errorNumber('unavailable'), 'Unavailable'],
  [errorNumber('overloaded'), 'Overloaded'],
  [errorNumber('write-timeout'), 'Write timeout'],
  [errorNumber('read-timeout'), 'Read timeout'],
  [errorNumber('read-failure'), 'Read failure'],
  [errorNumber('function-failure'), 'Function failure'],
  [errorNumber('write-failure'), 'Write failure'],
  [errorNumber('syntax-error'), 'Syntax error'],
  [errorNumber('unauthorized'), 'Unauthorized'],
  [errorNumber('invalid'), 'Invalid request'],
  [errorNumber('config-error'), 'Configuration error'],
  [errorNumber('already-exists'), 'Already exists'],
]);

export interface LocatedFailure extends Failure {
  /** Where in the statement the fault is, if that is known. */
  readonly offset?: number;
}

export function failureOf(cql: string, { code, message, report }: StatementError): LocatedFailure {
  const title = TITLES.get(code) ?? `Error 0x${code.toString(16).padStart(4, '0')}`;
  // Our parser names the place and the cause, such as a curly quote, where Cassandra's does not.
  const own = code === errorNumber('syntax-error') ? parsed(cql) : undefined;
  if (own instanceof Error) return { message: `${title}: ${own.reason}`, offset: own.offset };
  // The lines after the first repeat the report's advice.
  return { message: `${title}: ${report ? message.split('\n')[0] : message}`, report };
}
