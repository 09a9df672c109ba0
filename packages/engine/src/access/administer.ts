import {
  type ExplainGrantStatement,
  type ListExplainGrantsStatement,
  quoteString,
} from '@cql-explain/grammar';
import type { Caller } from '../api.ts';
import { ERROR_CODE, ExplainError, isClusterError } from '../errors.ts';
import type { Session, SessionResult } from '../session.ts';
import { listHolders } from './list-holders.ts';
import { type ExplainRight, explainRight, listRoles, roleExists } from './roles.ts';

/** Runs GRANT, REVOKE or LIST of the EXPLAIN rights as the caller, so the cluster decides who may. */
export async function administerGrants(
  statement: ExplainGrantStatement | ListExplainGrantsStatement,
  caller: Caller,
): Promise<SessionResult> {
  const right = explainRight(statement.analyze);
  if (caller.identity.kind === 'no-login') {
    const message = `This cluster has no login, so it keeps no grants and everyone may run ${right.name}`;
    throw new ExplainError(ERROR_CODE.unauthorized, message);
  }
  try {
    if (statement.kind === 'list-explain-grants') return await listHolders(right, statement.of, caller);
    const { grantee, kind } = statement;
    if (!(await roleExists(caller.session, grantee))) {
      throw new ExplainError(ERROR_CODE.invalid, `Role ${grantee} doesn't exist`);
    }
    const warnings = await (kind === 'grant-explain' ? grant : revoke)(right, grantee, caller.session);
    return { columns: [], rows: [], warnings };
  } catch (error) {
    if (!isClusterError(error, ERROR_CODE.unauthorized) || statement.kind === 'list-explain-grants')
      throw error;
    const need = `AUTHORIZE on the role ${right.markerRole}, and the first grant takes CREATE on all roles`;
    throw new ExplainError(error.code, `${error.message}. Granting or revoking ${right.name} takes ${need}`);
  }
}

async function grant(
  { name, markerRole }: ExplainRight,
  grantee: string,
  session: Session,
): Promise<string[]> {
  if (!(await roleExists(session, markerRole))) await run(session, `CREATE ROLE IF NOT EXISTS ${markerRole}`);
  const granted = await runUnless(
    session,
    `GRANT ${markerRole} TO ${quoteString(grantee)}`,
    `${grantee} is a member of ${markerRole}`,
  );
  return granted
    ? []
    : [`Role '${grantee}' already holds EXECUTE on ${name}, directly or through a role; nothing changed`];
}

async function revoke(
  { name, markerRole }: ExplainRight,
  grantee: string,
  session: Session,
): Promise<string[]> {
  const revoked =
    (await roleExists(session, markerRole)) &&
    (await runUnless(
      session,
      `REVOKE ${markerRole} FROM ${quoteString(grantee)}`,
      `${grantee} is not a member of ${markerRole}`,
    ));
  const warnings = revoked ? [] : [`Role '${grantee}' was not granted EXECUTE on ${name}`];
  const remaining = await listRoles(session, grantee).catch((error: unknown) => {
    // The revoke stands, whether or not the caller may look at the role.
    if (isClusterError(error)) return [];
    throw error;
  });
  if (remaining.some((role) => role.superuser || role.name === markerRole)) {
    warnings.push(`Role '${grantee}' can still run ${name}, as a superuser or through another role`);
  }
  return warnings;
}

function run(session: Session, cql: string): Promise<SessionResult> {
  return session.execute({ cql, consistency: 'ONE' });
}

/** False where the cluster answers that there was nothing to do. */
async function runUnless(session: Session, cql: string, nothingToDo: string): Promise<boolean> {
  try {
    await run(session, cql);
    return true;
  } catch (error) {
    if (isClusterError(error, ERROR_CODE.invalid) && error.message === nothingToDo) return false;
    throw error;
  }
}
