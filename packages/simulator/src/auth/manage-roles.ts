import type * as cql from '@cql-explain/grammar';
import { applicablePermissions } from '@cql-explain/grammar/internal';
import { describeResource, permissionsOf } from '@cql-explain/permissions/internal';
import { invalid, isSystemKeyspace } from '@cql-explain/planner/internal';
import type { Role } from './directory.ts';
import { checkHashFormat, hashPassword } from './passwords.ts';
import { type AuthRequest, unauthorized } from './request.ts';
import { namedResource, resourceExists } from './resources.ts';

/** What Cassandra checks in CREATE and ALTER ROLE even before it asks who the caller is. */
export function checkRoleOptions(
  statement: cql.CreateRoleStatement | cql.AlterRoleStatement,
  hasLogin: boolean,
  datacenter: string,
): void {
  const { kind, role, password, hashedPassword, options, datacenters, cidrGroups } = statement;
  const unsupported = [
    !hasLogin && password !== undefined && 'PASSWORD',
    !hasLogin && hashedPassword !== undefined && 'HASHED_PASSWORD',
    options && 'OPTIONS',
  ].find(Boolean);
  if (unsupported)
    throw invalid(`org.apache.cassandra.auth.CassandraRoleManager doesn't support ${unsupported}`);
  if (hashedPassword !== undefined) checkHashFormat(hashedPassword);

  const given = [password, hashedPassword, datacenters, cidrGroups, statement.login, statement.superuser];
  if (kind === 'alter-role' && given.every((option) => option === undefined)) {
    throw invalid("ALTER [ROLE|USER] can't be empty");
  }
  if (kind === 'create-role' && role === '') throw invalid("Role name can't be an empty string");
  if (datacenters !== 'all' && datacenters?.some((name) => name !== datacenter)) {
    throw invalid(
      `Invalid value(s) for DATACENTERS '[${datacenters.join(', ')}]',All values must be valid datacenters`,
    );
  }
  if (cidrGroups !== 'all' && cidrGroups) {
    throw invalid(`Invalid CIDR group(s): [${cidrGroups.join(', ')}]. Available CIDR Groups are: []`);
  }
}

export function createRole(statement: cql.CreateRoleStatement, { directory, context }: AuthRequest): void {
  const { role, ifNotExists } = statement;
  if (directory.roles.has(role)) {
    if (ifNotExists) return;
    throw invalid(`${role} already exists`);
  }
  setOptions(directory.create(role), statement);
  if (context.role !== undefined) {
    directory.setPermissions(context.role, { kind: 'role', role }, applicablePermissions('role'), true);
  }
}

export function alterRole(statement: cql.AlterRoleStatement, { directory }: AuthRequest): void {
  const role = directory.roles.get(statement.role);
  if (!role) {
    if (statement.ifExists) return;
    throw invalid(`Role ${statement.role} doesn't exist`);
  }
  setOptions(role, statement);
  if (statement.datacenters)
    throw invalid('ACCESS TO DATACENTERS operations not supported by AllowAllNetworkAuthorizer');
}

function setOptions(role: Role, { superuser, login, password, hashedPassword }: cql.RoleOptions): void {
  role.superuser = superuser ?? role.superuser;
  role.login = login ?? role.login;
  role.passwordHash = password === undefined ? (hashedPassword ?? role.passwordHash) : hashPassword(password);
}

export function dropRole(
  { role, ifExists }: cql.DropRoleStatement,
  { directory, caller }: AuthRequest,
): void {
  if (!ifExists && !directory.roles.has(role)) throw invalid(`${role} doesn't exist`);
  if (role === caller.role) throw invalid('Cannot DROP primary role for current login');
  directory.drop(role);
}

export function changeMembership(
  { kind, role, grantee }: cql.RoleGrantStatement,
  { directory }: AuthRequest,
): void {
  const member = directory.roles.get(grantee);
  if (!directory.roles.has(role)) throw invalid(`${role} doesn't exist`);
  if (!member) throw invalid(`${grantee} doesn't exist`);
  if (kind === 'revoke-role') {
    if (!member.memberOf.delete(role) && role !== grantee)
      throw invalid(`${grantee} is not a member of ${role}`);
    return;
  }
  if (directory.inherits(grantee, role)) throw invalid(`${grantee} is a member of ${role}`);
  if (directory.inherits(role, grantee)) throw invalid(`${role} is a member of ${grantee}`);
  member.memberOf.add(role);
}

export function changePermissions(
  statement: cql.PermissionGrantStatement,
  { directory, context }: AuthRequest,
): void {
  const { grantee } = statement;
  const resource = namedResource(statement.resource, context);
  const permissions = permissionsOf(statement);
  const granting = statement.kind === 'grant-permissions';
  if (!directory.roles.has(grantee)) throw invalid(`Role ${grantee} doesn't exist`);
  if (!resourceExists(resource, context.schema, directory)) {
    throw invalid(`Resource ${describeResource(resource)} doesn't exist`);
  }
  const onData = resource.kind === 'keyspace' || resource.kind === 'all-tables' || resource.kind === 'table';
  const limited =
    onData &&
    isSystemKeyspace(resource.keyspace) &&
    !context.schema.keyspaces.get(resource.keyspace)?.virtual;
  if (
    granting &&
    limited &&
    permissions.some((permission) => permission !== 'SELECT' && permission !== 'ALTER')
  ) {
    throw unauthorized(
      'Granting permissions on system keyspaces is strictly limited, this operation is not permitted',
    );
  }
  const unchanged = directory.setPermissions(grantee, resource, permissions, granting);
  if (unchanged.length > 0) {
    const state = granting ? 'already' : 'not';
    context.warn(
      `Role '${grantee}' was ${state} granted ${unchanged.join(', ')} on ${describeResource(resource)}`,
    );
  }
}

export function addIdentity(
  { identity, role, ifNotExists }: cql.AddIdentityStatement,
  { directory }: AuthRequest,
): void {
  if (!directory.roles.has(role)) throw invalid(`Can not add identity for non-existent role '${role}'`);
  if (!directory.identities.has(identity)) directory.identities.set(identity, role);
  else if (!ifNotExists) throw invalid(`${identity} already exists`);
}

export function dropIdentity(
  { identity, ifExists }: cql.DropIdentityStatement,
  { directory }: AuthRequest,
): void {
  if (!directory.identities.delete(identity) && !ifExists)
    throw invalid(`identity '${identity}' doesn't exist`);
}
