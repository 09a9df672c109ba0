import { quoteString } from '@cql-explain/grammar';
import { decodeBoolean } from '@cql-explain/values/internal';
import { readRecords, textOf } from '../cluster/records.ts';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import type { Session } from '../session.ts';

/** One of the two rights. The cluster keeps it as membership of a marker role. */
export interface ExplainRight {
  readonly name: 'EXPLAIN' | 'EXPLAIN ANALYZE';
  readonly markerRole: string;
}

export function explainRight(analyze: boolean): ExplainRight {
  return analyze
    ? { name: 'EXPLAIN ANALYZE', markerRole: 'cql_explain_analyze' }
    : { name: 'EXPLAIN', markerRole: 'cql_explain' };
}

export interface ListedRole {
  readonly name: string;
  readonly superuser: boolean;
}

/** A role and those it inherits from. Without `of`, every role that the caller may see. */
export async function listRoles(session: Session, of?: string, recursive = true): Promise<ListedRole[]> {
  // LIST takes no bound values.
  const cql =
    of === undefined ? 'LIST ROLES' : `LIST ROLES OF ${quoteString(of)}${recursive ? '' : ' NORECURSIVE'}`;
  return (await readRecords(session, cql)).map((record) => {
    const superuser = record.get('super');
    return { name: textOf(record, 'role') ?? '', superuser: superuser ? decodeBoolean(superuser) : false };
  });
}

/** Cassandra tells anyone this much: listing a role is invalid if there is none, and at worst unauthorized if there is. */
export async function roleExists(session: Session, role: string): Promise<boolean> {
  try {
    await listRoles(session, role, false);
    return true;
  } catch (error) {
    if (isClusterError(error, ERROR_CODE.invalid, ERROR_CODE.unauthorized))
      return error.code !== ERROR_CODE.invalid;
    throw error;
  }
}
