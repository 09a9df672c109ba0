import type { Permission } from '@cql-explain/grammar';
import type { Resource, TableResource } from './resource.ts';
import { isReadableByAll, schemaProtection } from './system-keyspaces.ts';

/** One thing that has to hold before Cassandra runs a statement. */
export type Requirement =
  | {
      readonly kind: 'permission';
      readonly permission: Permission;
      readonly resource: Resource;
      /** Set where Cassandra's denial does not say which permission is missing. */
      readonly unnamed?: true;
    }
  /** The statement restricts masked columns, which takes UNMASK or SELECT_MASKED. */
  | { readonly kind: 'masked-columns'; readonly resource: TableResource; readonly columns: readonly string[] }
  | { readonly kind: 'superuser'; readonly message: string }
  /** Nobody may. */
  | { readonly kind: 'forbidden'; readonly message: string };

export const NO_KEYSPACE: Requirement = {
  kind: 'forbidden',
  message: 'No keyspace has been specified. USE a keyspace, or explicitly specify keyspace.tablename',
};

export function needs(permission: Permission, resource: Resource): Requirement {
  return { kind: 'permission', permission, resource };
}

/** For keyspaces and tables, where Cassandra's own have exceptions. */
export function needsOnData(
  permission: Permission,
  resource: Resource & { keyspace: string },
): Requirement[] {
  const message = schemaProtection(permission, resource);
  if (message) return [{ kind: 'forbidden', message }];
  const free = permission === 'SELECT' && resource.kind === 'table' && isReadableByAll(resource);
  return free ? [] : [needs(permission, resource)];
}

export function needsOnTable(permission: Permission, keyspace: string, table: string): Requirement[] {
  return needsOnData(permission, { kind: 'table', keyspace, table });
}
