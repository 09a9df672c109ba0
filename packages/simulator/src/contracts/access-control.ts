import type { Statement } from '@cql-explain/grammar';
import type { Table } from '@cql-explain/planner/internal';
import type { SchemaChange } from '@cql-explain/values';
import type { Executable, ExecutionContext, Scope } from './execution.ts';
import type { ComputedRow } from './storage.ts';

/** Logins, roles and grants. A cluster has one, whether or not it asks for a login. */
export interface AccessControl {
  /** The class name that AUTHENTICATE sends; undefined where no login is needed. */
  readonly authenticator: string | undefined;
  /** Takes a SASL PLAIN token and gives the role. Throws a `bad-credentials` RequestError. */
  login(token: Buffer | null): string;
  /** Runs before every execution, and for each entry of a BATCH request. Throws `unauthorized`. */
  authorize(statement: Statement, context: ExecutionContext): void;
  canUnmask(role: string | undefined, table: Table): boolean;
  /** Gets every statement that the dispatcher does not know: roles, users, grants and their lists. */
  prepare(statement: Statement, scope: Scope): Executable;
  /** The rows of a `system_auth` table. */
  tableRows(table: Table): Iterable<ComputedRow>;
  /** Lets a creator get its grants, and a dropped object lose them. */
  schemaChanged(change: SchemaChange, role: string | undefined): void;
}
