import type * as ast from '../ast/index.ts';
import { clauses, guard, listClause } from './clauses.ts';
import type { PrintOptions } from './expressions.ts';
import { printName, quoteName, quoteRole, quoteString } from './names.ts';
import { printSignature } from './schema-statements.ts';
import { printOptionMap } from './table-parts.ts';

export function printAuthStatement(node: ast.AuthStatement, options: PrintOptions): string {
  switch (node.kind) {
    case 'create-role':
      return clauses('CREATE ROLE', guard(node), quoteRole(node.role), printRoleOptions(node, options));
    case 'alter-role':
      return clauses('ALTER ROLE', guard(node), quoteRole(node.role), printRoleOptions(node, options));
    case 'drop-role':
      return clauses('DROP ROLE', guard(node), quoteRole(node.role));
    case 'grant-role':
    case 'revoke-role':
      return printGrant(node, quoteRole(node.role));
    case 'grant-permissions':
    case 'revoke-permissions':
      return printGrant(node, printPermissions(node));
    case 'list-permissions':
      return clauses('LIST', printPermissions(node), printOf(node), !node.recursive && 'NORECURSIVE');
    case 'list-roles':
      return clauses('LIST ROLES', printOf(node), !node.recursive && 'NORECURSIVE');
    case 'list-users':
      return 'LIST USERS';
    case 'add-identity':
      return clauses(
        'ADD IDENTITY',
        guard(node),
        `${quoteString(node.identity)} TO ROLE ${quoteString(node.role)}`,
      );
    case 'drop-identity':
      return clauses('DROP IDENTITY', guard(node), quoteString(node.identity));
  }
}

export function printGrant(
  { kind, grantee }: ast.RoleGrantStatement | ast.PermissionGrantStatement | ast.ExplainGrantStatement,
  what: string,
): string {
  return `${kind.startsWith('grant') ? `GRANT ${what} TO` : `REVOKE ${what} FROM`} ${quoteRole(grantee)}`;
}

export function printOf({ of }: { readonly of?: string }): string {
  return of === undefined ? '' : `OF ${quoteRole(of)}`;
}

function printRoleOptions(role: ast.RoleOptions, options: PrintOptions): string {
  const secret = (text: string): string => (options.redact ? '?' : quoteString(text));
  const access = (what: string, names: readonly string[] | 'all'): string =>
    names === 'all' ? `ALL ${what}` : `${what} {${names.map(quoteString).join(', ')}}`;
  const parts = [
    role.password !== undefined && `PASSWORD = ${secret(role.password)}`,
    role.hashedPassword !== undefined && `HASHED PASSWORD = ${secret(role.hashedPassword)}`,
    role.superuser !== undefined && `SUPERUSER = ${role.superuser}`,
    role.login !== undefined && `LOGIN = ${role.login}`,
    role.options && `OPTIONS = ${printOptionMap(role.options, options)}`,
    role.datacenters && `ACCESS TO ${access('DATACENTERS', role.datacenters)}`,
    role.cidrGroups && `ACCESS FROM ${access('CIDRS', role.cidrGroups)}`,
  ];
  return listClause(
    'WITH',
    parts.filter((part) => typeof part === 'string'),
    ' AND ',
  );
}

function printPermissions({
  permissions,
  resource,
}: ast.PermissionGrantStatement | ast.ListPermissionsStatement): string {
  return clauses(
    permissions === 'all' ? 'ALL PERMISSIONS' : permissions.join(', '),
    resource && `ON ${printResource(resource)}`,
  );
}

function printResource(resource: ast.ResourceNode): string {
  const words = resource.kind.replace('-', ' ').toUpperCase();
  switch (resource.kind) {
    case 'all-keyspaces':
    case 'all-roles':
    case 'all-mbeans':
      return words;
    case 'all-tables':
    case 'all-functions':
      return clauses(words, resource.keyspace !== undefined && `IN KEYSPACE ${quoteName(resource.keyspace)}`);
    case 'keyspace':
      return `${words} ${quoteName(resource.keyspace)}`;
    case 'table':
      return `${words} ${printName(resource.table)}`;
    case 'role':
      return `${words} ${quoteRole(resource.role)}`;
    case 'function':
      return `${words} ${printSignature(resource)}`;
    case 'mbean':
    case 'mbeans':
      return `${words} ${quoteString(resource.name)}`;
  }
}
