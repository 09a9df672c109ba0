import type { ListPermissionsStatement, ListRolesStatement, Permission } from '@cql-explain/grammar';
import { holds } from '@cql-explain/permissions';
import { describeResource, resourceChain } from '@cql-explain/permissions/internal';
import { invalid } from '@cql-explain/planner/internal';
import type { CqlType, Value } from '@cql-explain/values';
import { encodeBoolean, encodeText, mapOf, NATIVE, packEntries } from '@cql-explain/values/internal';
import type { StatementResult } from '../contracts/index.ts';
import type { Role } from './directory.ts';
import { type AuthRequest, unauthorized } from './request.ts';
import { namedResource, resourceExists, resourcePath } from './resources.ts';

const { text, boolean } = NATIVE;
const EVERY_DATACENTER = encodeText('ALL');
const PERMISSION_ORDER: readonly Permission[] = [
  'CREATE',
  'ALTER',
  'DROP',
  'SELECT',
  'MODIFY',
  'AUTHORIZE',
  'DESCRIBE',
  'EXECUTE',
  'UNMASK',
  'SELECT_MASKED',
];

function result(table: string, types: Readonly<Record<string, CqlType>>, rows: Value[][]): StatementResult {
  const columns = Object.entries(types).map(([name, type]) => ({
    keyspace: 'system_auth',
    table,
    name,
    type,
  }));
  return { kind: 'rows', columns, rows };
}

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
const byName = (roles: Iterable<Role>): Role[] => [...roles].sort((a, b) => compareText(a.name, b.name));

export function listRoles(statement: ListRolesStatement, request: AuthRequest): StatementResult {
  const rows = visibleRoles(statement, request).map(({ name, superuser, login }) => [
    encodeText(name),
    encodeBoolean(superuser),
    encodeBoolean(login),
    packEntries([]),
    EVERY_DATACENTER,
  ]);
  const columns = {
    role: text,
    super: boolean,
    login: boolean,
    options: mapOf(text, text, false),
    datacenters: text,
  };
  return rows.length === 0 ? { kind: 'void' } : result('roles', columns, rows);
}

export function listUsers(request: AuthRequest): StatementResult {
  const rows = visibleRoles({ recursive: false }, request)
    .filter(({ login }) => login)
    .map(({ name }) => [
      encodeText(name),
      encodeBoolean(request.directory.isSuperuser(name)),
      EVERY_DATACENTER,
    ]);
  return result('users', { name: text, super: boolean, datacenters: text }, rows);
}

function visibleRoles(
  { of, recursive }: Pick<ListRolesStatement, 'of' | 'recursive'>,
  { directory, caller }: AuthRequest,
): Role[] {
  const seesAll = holds(caller, 'DESCRIBE', { kind: 'all-roles' });
  if (of === undefined)
    return byName(seesAll ? directory.roles.values() : directory.rolesOf(caller.role, recursive));
  if (!directory.roles.has(of)) throw invalid(`<role ${of}> doesn't exist`);
  if (!seesAll && !directory.inherits(caller.role, of)) {
    throw unauthorized(`You are not authorized to view roles granted to ${of} `);
  }
  return byName(directory.rolesOf(of, recursive));
}

export function listPermissions(statement: ListPermissionsStatement, request: AuthRequest): StatementResult {
  const { directory, caller, context } = request;
  const { of, permissions, recursive } = statement;
  const resource = statement.resource && namedResource(statement.resource, context);
  if (resource && !resourceExists(resource, context.schema, directory)) {
    throw invalid(`${describeResource(resource)} doesn't exist`);
  }
  if (of !== undefined && !directory.roles.has(of)) throw invalid(`<role ${of}> doesn't exist`);
  const allowed =
    of === undefined
      ? holds(caller, 'DESCRIBE', { kind: 'all-roles' })
      : directory.inherits(caller.role, of) || holds(caller, 'DESCRIBE', { kind: 'role', role: of });
  if (!allowed) throw unauthorized(`You are not authorized to view ${of ?? 'everyone'}'s permissions`);

  // NORECURSIVE is about the resource's parents. Inherited roles are always listed.
  const resources = resource && (recursive ? resourceChain(resource) : [resource]).map(describeResource);
  const wanted = PERMISSION_ORDER.filter(
    (permission) => permissions === 'all' || permissions.includes(permission),
  );
  const rows = byName(of === undefined ? directory.roles.values() : directory.rolesOf(of)).flatMap(
    ({ name, grants }) =>
      [...grants]
        .filter(([description]) => resources?.includes(description) ?? true)
        .map(([description, grant]) => ({
          description,
          grant,
          path: resourcePath(grant.resource, context.schema),
        }))
        .sort((a, b) => compareText(a.path, b.path))
        .flatMap(({ description, grant }) =>
          wanted
            .filter((permission) => grant.permissions.has(permission))
            .map((permission) => [name, name, description, permission].map(encodeText)),
        ),
  );
  const columns = { role: text, username: text, resource: text, permission: text };
  return rows.length === 0 ? { kind: 'void' } : result('permissions', columns, rows);
}
