import type { QualifiedName, SyntaxNode } from './node.ts';
import type { OptionMap } from './tables.ts';
import type { TypeNode } from './types.ts';

/** Spelled as `LIST PERMISSIONS` shows them. */
export type Permission =
  | 'CREATE'
  | 'ALTER'
  | 'DROP'
  | 'SELECT'
  | 'MODIFY'
  | 'AUTHORIZE'
  | 'DESCRIBE'
  | 'EXECUTE'
  | 'UNMASK'
  | 'SELECT_MASKED';

/** What follows ON in GRANT, REVOKE and LIST. */
export type ResourceNode = SyntaxNode &
  (
    | { readonly kind: 'all-keyspaces' | 'all-roles' | 'all-mbeans' }
    | { readonly kind: 'keyspace' | 'all-tables'; readonly keyspace: string }
    | { readonly kind: 'table'; readonly table: QualifiedName }
    | { readonly kind: 'role'; readonly role: string }
    | { readonly kind: 'all-functions'; readonly keyspace?: string }
    | {
        readonly kind: 'function';
        readonly function: QualifiedName;
        readonly argumentTypes: readonly TypeNode[];
      }
    /** `mbeans` takes a pattern. */
    | { readonly kind: 'mbean' | 'mbeans'; readonly name: string }
  );

/** The options of a role. Each is absent where it was not written. */
export interface RoleOptions {
  readonly password?: string;
  readonly hashedPassword?: string;
  readonly superuser?: boolean;
  readonly login?: boolean;
  readonly options?: OptionMap;
  readonly datacenters?: readonly string[] | 'all';
  readonly cidrGroups?: readonly string[] | 'all';
}

/** CREATE ROLE, or CREATE USER, which is a role with `login` on. */
export interface CreateRoleStatement extends SyntaxNode, RoleOptions {
  readonly kind: 'create-role';
  readonly ifNotExists: boolean;
  readonly role: string;
}

/** ALTER ROLE or ALTER USER. */
export interface AlterRoleStatement extends SyntaxNode, RoleOptions {
  readonly kind: 'alter-role';
  readonly ifExists: boolean;
  readonly role: string;
}

/** DROP ROLE or DROP USER. */
export interface DropRoleStatement extends SyntaxNode {
  readonly kind: 'drop-role';
  readonly ifExists: boolean;
  readonly role: string;
}

/** `GRANT role TO grantee` or `REVOKE role FROM grantee`. */
export interface RoleGrantStatement extends SyntaxNode {
  readonly kind: 'grant-role' | 'revoke-role';
  readonly role: string;
  readonly grantee: string;
}

export interface PermissionGrantStatement extends SyntaxNode {
  readonly kind: 'grant-permissions' | 'revoke-permissions';
  readonly permissions: readonly Permission[] | 'all';
  readonly resource: ResourceNode;
  readonly grantee: string;
}

export interface ListPermissionsStatement extends SyntaxNode {
  readonly kind: 'list-permissions';
  readonly permissions: readonly Permission[] | 'all';
  readonly resource?: ResourceNode;
  readonly of?: string;
  readonly recursive: boolean;
}

export interface ListRolesStatement extends SyntaxNode {
  readonly kind: 'list-roles';
  readonly of?: string;
  readonly recursive: boolean;
}

export interface ListUsersStatement extends SyntaxNode {
  readonly kind: 'list-users';
}

export interface AddIdentityStatement extends SyntaxNode {
  readonly kind: 'add-identity';
  readonly ifNotExists: boolean;
  readonly identity: string;
  readonly role: string;
}

export interface DropIdentityStatement extends SyntaxNode {
  readonly kind: 'drop-identity';
  readonly ifExists: boolean;
  readonly identity: string;
}
