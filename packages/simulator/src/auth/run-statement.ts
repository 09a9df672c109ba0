import type { AuthStatement } from '@cql-explain/grammar';
import type { StatementResult } from '../contracts/index.ts';
import { listPermissions, listRoles, listUsers } from './lists.ts';
import {
  addIdentity,
  alterRole,
  changeMembership,
  changePermissions,
  createRole,
  dropIdentity,
  dropRole,
} from './manage-roles.ts';
import type { AuthRequest } from './request.ts';

export function runAuthStatement(statement: AuthStatement, request: AuthRequest): StatementResult {
  switch (statement.kind) {
    case 'list-roles':
      return listRoles(statement, request);
    case 'list-users':
      return listUsers(request);
    case 'list-permissions':
      return listPermissions(statement, request);
    case 'create-role':
      createRole(statement, request);
      break;
    case 'alter-role':
      alterRole(statement, request);
      break;
    case 'drop-role':
      dropRole(statement, request);
      break;
    case 'grant-role':
    case 'revoke-role':
      changeMembership(statement, request);
      break;
    case 'grant-permissions':
    case 'revoke-permissions':
      changePermissions(statement, request);
      break;
    case 'add-identity':
      addIdentity(statement, request);
      break;
    case 'drop-identity':
      dropIdentity(statement, request);
      break;
  }
  return { kind: 'void' };
}
