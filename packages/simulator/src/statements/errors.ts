import { CqlSyntaxError } from '@cql-explain/grammar';
import { StatementError } from '@cql-explain/planner/internal';
import type { ErrorDetail, ErrorMessage } from '@cql-explain/protocol';
import { ValueError } from '@cql-explain/values/internal';
import { RequestError } from '../contracts/index.ts';

/** Whatever a request throws, as the protocol error that answers it. */
export function errorMessage(error: unknown): ErrorMessage {
  const detail = detailOf(error);
  const known = error instanceof Error && detail.code !== 'server-error';
  return { kind: 'error', text: known ? error.message : String(error), ...detail };
}

function detailOf(error: unknown): ErrorDetail {
  if (error instanceof RequestError) return error.detail;
  if (error instanceof CqlSyntaxError) return { code: 'syntax-error' };
  if (error instanceof ValueError) return { code: 'invalid' };
  if (!(error instanceof StatementError)) return { code: 'server-error' };
  const { keyspace = '', name = '', argumentTypes = [] } = error.subject ?? {};
  switch (error.code) {
    case 'syntax':
      return { code: 'syntax-error' };
    case 'configuration':
      return { code: 'config-error' };
    case 'already-exists':
      return { code: 'already-exists', keyspace, table: name };
    case 'function-failure':
      return { code: 'function-failure', keyspace, name, argumentTypes };
    default:
      return { code: error.code };
  }
}
