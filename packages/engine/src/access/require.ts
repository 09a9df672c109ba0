import { type ExplainableStatement, quoteName, quoteString } from '@cql-explain/grammar';
import { findDenial, holds, type RoleRights, requirementsOf } from '@cql-explain/permissions';
import { findTable, type Schema } from '@cql-explain/planner/internal';
import { typeToCql } from '@cql-explain/values/internal';
import type { Caller } from '../api.ts';
import { readRecords, textOf } from '../cluster/records.ts';
import { ERROR_CODE, ExplainError, isClusterError } from '../errors.ts';
import type { Session } from '../session.ts';
import { explainRight, listRoles, roleExists } from './roles.ts';

/** What the caller held a moment ago. */
export type Rights = RoleRights;

const denied = (message: string, cause?: unknown): ExplainError =>
  new ExplainError(ERROR_CODE.unauthorized, message, { cause });

/** Asks the cluster, as the caller, for the caller's rights, and throws unless they include this EXPLAIN. */
export async function requireExplainGrant(caller: Caller, analyze: boolean): Promise<Rights> {
  const { session, identity, openUntilFirstGrant } = caller;
  if (identity.kind === 'no-login') return { role: 'anonymous', superuser: false, grants: 'all' };
  const right = explainRight(analyze);
  if (identity.kind === 'unknown') {
    throw denied(
      `${right.name} is denied: this kind of login does not show which role the cluster authenticated`,
    );
  }
  const role = identity.name;
  const failClosed = (error: unknown): never => {
    const why = error instanceof Error ? error.message : String(error);
    throw denied(`${right.name} is denied: the rights of ${role} could not be checked: ${why}`, error);
  };

  const roles = await listRoles(session, role).catch(failClosed);
  if (roles.some(({ superuser }) => superuser)) return { role, superuser: true, grants: 'all' };
  const allowed =
    roles.some(({ name }) => name === right.markerRole) ||
    (openUntilFirstGrant && !(await hasMarkerRole(session).catch(failClosed)));
  if (!allowed) {
    throw denied(
      `User ${role} has no EXECUTE permission on ${right.name}. ` +
        `A superuser can give it: GRANT EXECUTE ON ${right.name} TO ${quoteName(role)}`,
    );
  }
  return { role, superuser: false, grants: await listGrants(session, role).catch(failClosed) };
}

/** Either one counts: whoever grants only EXPLAIN does not mean to leave ANALYZE open to all. */
async function hasMarkerRole(session: Session): Promise<boolean> {
  return (
    (await roleExists(session, explainRight(false).markerRole)) ||
    roleExists(session, explainRight(true).markerRole)
  );
}

async function listGrants(session: Session, role: string): Promise<Rights['grants']> {
  try {
    const records = await readRecords(session, `LIST ALL PERMISSIONS OF ${quoteString(role)}`);
    return records.map((record) => ({
      resource: textOf(record, 'resource') ?? '',
      permission: textOf(record, 'permission') ?? '',
    }));
  } catch (error) {
    // The whole message has to match, since others repeat the role's name.
    const checksNothing =
      isClusterError(error, ERROR_CODE.invalid) &&
      error.message === 'LIST PERMISSIONS operation is not supported by AllowAllAuthorizer';
    if (checksNothing) return 'all';
    throw error;
  }
}

/**
 * Throws unless the caller could run the statement itself. `unmasked` says whether the caller
 * sees the masked columns of all its tables in the clear.
 */
export function requireStatementRights(
  rights: Rights,
  statement: ExplainableStatement,
  schema: Schema,
  keyspace: string | undefined,
): { readonly unmasked: boolean } {
  const statements = statement.kind === 'batch' ? statement.statements : [statement];
  const tables = statements.map(({ table }) => findTable(schema, table, keyspace));
  const denial = findDenial(requirementsOf(statement, { schema, keyspace, printType: typeToCql }), rights);
  if (denial !== undefined) throw denied(denial);
  return {
    unmasked: tables.every((table) =>
      holds(rights, 'UNMASK', { kind: 'table', keyspace: table.keyspace, table: table.name }),
    ),
  };
}
