import { quoteString } from '@cql-explain/grammar';
import { decodeBoolean } from '@cql-explain/values/internal';
import { readRecords, textOf } from '../cluster/records.ts';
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
