import { encodeText, NATIVE } from '@cql-explain/values/internal';
import type { Caller } from '../api.ts';
import type { ColumnSpec, SessionResult } from '../session.ts';
import { type ExplainRight, listRoles } from './roles.ts';

/** `source` is `granted`, `inherited` or `superuser`. */
export const GRANT_LIST_COLUMNS: readonly ColumnSpec[] = ['role', 'permission', 'source'].map((name) => ({
  keyspace: 'system_auth',
  table: 'permissions',
  name,
  type: NATIVE.text,
}));

/** Who holds a right: the role `of`, or else each role that the cluster lets the caller see. */
export async function listHolders(
  right: ExplainRight,
  of: string | undefined,
  caller: Caller,
): Promise<SessionResult> {
  const roles = of === undefined ? (await listRoles(caller.session)).map(({ name }) => name) : [of];
  const rows: Buffer[][] = [];
  for (const role of roles) {
    caller.signal?.throwIfAborted();
    const source = role === right.markerRole ? undefined : await sourceOf(right, role, caller);
    if (source) rows.push([role, right.name, source].map(encodeText));
  }
  return { columns: GRANT_LIST_COLUMNS, rows, warnings: [] };
}

async function sourceOf(
  { markerRole }: ExplainRight,
  role: string,
  { session }: Caller,
): Promise<string | undefined> {
  const inherited = await listRoles(session, role);
  if (inherited.some(({ name }) => name === markerRole)) {
    const direct = await listRoles(session, role, false);
    return direct.some(({ name }) => name === markerRole) ? 'granted' : 'inherited';
  }
  return inherited.some(({ superuser }) => superuser) ? 'superuser' : undefined;
}
