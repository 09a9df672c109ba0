import type {
  AlterRoleStatement,
  AuthStatement,
  Permission,
  PermissionGrantStatement,
  ResourceNode,
} from '@cql-explain/grammar';
import { applicablePermissions } from '@cql-explain/grammar/internal';
import type { RoleFacts, StatementScope } from './facts.ts';
import { functionResource } from './functions.ts';
import { NO_KEYSPACE, needs, type Requirement } from './requirement.ts';
import type { Resource } from './resource.ts';

/**
 * What a statement about roles needs. LIST needs nothing to start: what it shows, and whether it
 * refuses, depends on whose roles or permissions are asked for.
 */
export function authRequirementsOf<Type>(
  statement: AuthStatement,
  scope: StatementScope<Type>,
  roles: RoleFacts,
): readonly Requirement[] {
  switch (statement.kind) {
    case 'create-role':
      return [
        needsOnRole('CREATE'),
        ...superuserIf(statement.superuser, 'can create a role with superuser status'),
      ];
    case 'alter-role':
      return alterRoleRequirements(statement, roles);
    case 'drop-role':
      return [
        needsOnRole('DROP', statement.role),
        ...superuserIf(roles.isSuperuser(statement.role), 'can drop a role with superuser status'),
      ];
    case 'grant-role':
    case 'revoke-role':
      return [needsOnRole('AUTHORIZE', statement.role)];
    case 'grant-permissions':
    case 'revoke-permissions': {
      const resource = resolveResource(statement.resource, scope);
      if (!resource) return [NO_KEYSPACE];
      // One can pass on only what one holds.
      return (['AUTHORIZE', ...permissionsOf(statement)] as const).map((permission) =>
        needs(permission, resource),
      );
    }
    case 'add-identity':
      return [
        needsOnRole('CREATE'),
        ...superuserIf(
          roles.isSuperuser(statement.role),
          'can bind identities to a role with superuser status',
        ),
      ];
    case 'drop-identity': {
      const role = roles.roleOfIdentity(statement.identity);
      if (role === undefined) return [needsOnRole('DROP')];
      return [
        needsOnRole('DROP', role),
        ...superuserIf(
          roles.isSuperuser(role),
          'can remove identity bindings from a role with superuser status',
        ),
      ];
    }
    case 'list-permissions':
    case 'list-roles':
    case 'list-users':
      return [];
  }
}

/** On one role, or without one on all roles. */
function needsOnRole(permission: Permission, role?: string): Requirement {
  const resource: Resource = role === undefined ? { kind: 'all-roles' } : { kind: 'role', role };
  return { kind: 'permission', permission, resource, unnamed: true };
}

function superuserIf(applies: unknown, action: string): Requirement[] {
  return applies ? [{ kind: 'superuser', message: `Only superusers ${action}` }] : [];
}

function alterRoleRequirements(statement: AlterRoleStatement, { callerRoles }: RoleFacts): Requirement[] {
  const { role, superuser, login, options } = statement;
  if (superuser !== undefined && callerRoles.includes(role)) {
    const message = "You aren't allowed to alter your own superuser status or that of a role granted to you";
    return [{ kind: 'forbidden', message }];
  }
  const requirements = [
    ...superuserIf(superuser !== undefined, 'are allowed to alter superuser status'),
    ...superuserIf(statement.datacenters, 'are allowed to alter access to datacenters.'),
    ...superuserIf(statement.cidrGroups, 'are allowed to alter access from CIDR groups.'),
  ];
  if (role !== callerRoles[0]) return [...requirements, needsOnRole('ALTER', role)];
  // Of its own options, an ordinary role may change only the password.
  if (login === undefined && !options) return requirements;
  const message = `You aren't allowed to alter ${login === undefined ? 'OPTIONS' : 'LOGIN'}`;
  return [...requirements, { kind: 'superuser', message }];
}

/** The permissions that a GRANT or REVOKE is about: of those it names, the ones that apply to its resource. */
export function permissionsOf({ permissions, resource }: PermissionGrantStatement): readonly Permission[] {
  return applicablePermissions(resource.kind).filter(
    (known) => permissions === 'all' || permissions.includes(known),
  );
}

/** The resource that a statement names. Undefined where it lacks the keyspace that it needs. */
export function resolveResource<Type>(node: ResourceNode, scope: StatementScope<Type>): Resource | undefined {
  switch (node.kind) {
    case 'table': {
      const { keyspace = scope.keyspace, name } = node.table;
      return keyspace === undefined ? undefined : { kind: 'table', keyspace, table: name };
    }
    case 'function': {
      // The keyspace in use does not count here.
      const { keyspace, name } = node.function;
      return keyspace === undefined ? undefined : functionResource(keyspace, name, node.argumentTypes, scope);
    }
    case 'mbean':
    case 'mbeans':
      return { kind: 'mbean', name: node.name };
    default: {
      const { span: _, ...resource } = node;
      return resource;
    }
  }
}
