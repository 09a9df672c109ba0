import type { RoleRights } from '@cql-explain/permissions';
import { type ExecutionContext, RequestError } from '../contracts/index.ts';
import type { Directory } from './directory.ts';

/** What an authorized statement about roles runs with. */
export interface AuthRequest {
  readonly directory: Directory;
  readonly caller: RoleRights;
  readonly context: ExecutionContext;
}

export function unauthorized(message: string): RequestError {
  return new RequestError({ code: 'unauthorized' }, message);
}
