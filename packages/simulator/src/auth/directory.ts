import type { Permission } from '@cql-explain/grammar';
import type { Resource, RoleRights } from '@cql-explain/permissions';
import { describeResource } from '@cql-explain/permissions/internal';

export interface ResourceGrant {
  readonly resource: Resource;
  readonly permissions: Set<Permission>;
}

export interface Role {
  readonly name: string;
  superuser: boolean;
  login: boolean;
  passwordHash: string | undefined;
  readonly memberOf: Set<string>;
  /** By the resource's description. No entry is empty. */
  readonly grants: Map<string, ResourceGrant>;
}

/** The cluster's roles and what they hold. A change counts at once: nothing is cached. */
export class Directory {
  readonly roles: Map<string, Role> = new Map();
  /** The role of each certificate identity. */
  readonly identities: Map<string, string> = new Map();

  create(name: string): Role {
    const role: Role = {
      name,
      superuser: false,
      login: false,
      passwordHash: undefined,
      memberOf: new Set(),
      grants: new Map(),
    };
    this.roles.set(name, role);
    return role;
  }

  drop(name: string): void {
    this.roles.delete(name);
    for (const role of this.roles.values()) role.memberOf.delete(name);
    for (const [identity, role] of this.identities) if (role === name) this.identities.delete(identity);
    this.revokeWhere((resource) => resource.kind === 'role' && resource.role === name);
  }

  /** A role, then those that it is a member of: directly, or with `recursive` at any remove. */
  rolesOf(name: string, recursive = true): Role[] {
    const names = new Set([name]);
    for (const member of names) {
      if (recursive || member === name)
        for (const parent of this.roles.get(member)?.memberOf ?? []) names.add(parent);
    }
    return [...names].flatMap((found) => this.roles.get(found) ?? []);
  }

  inherits(name: string, ancestor: string): boolean {
    return this.rolesOf(name).some((role) => role.name === ancestor);
  }

  isSuperuser(name: string): boolean {
    return this.rolesOf(name).some((role) => role.superuser);
  }

  rightsOf(name: string): RoleRights {
    const grants = this.rolesOf(name)
      .flatMap((role) => [...role.grants])
      .flatMap(([resource, { permissions }]) =>
        [...permissions].map((permission) => ({ resource, permission })),
      );
    return { role: name, superuser: this.isSuperuser(name), grants };
  }

  /** Gives or takes permissions, and returns those that were already as asked. */
  setPermissions(
    name: string,
    resource: Resource,
    permissions: readonly Permission[],
    held: boolean,
  ): Permission[] {
    const grants = this.roles.get(name)?.grants;
    const key = describeResource(resource);
    const grant = grants?.get(key) ?? { resource, permissions: new Set<Permission>() };
    const unchanged = permissions.filter((permission) => grant.permissions.has(permission) === held);
    for (const permission of permissions) grant.permissions[held ? 'add' : 'delete'](permission);
    if (grant.permissions.size > 0) grants?.set(key, grant);
    else grants?.delete(key);
    return unchanged;
  }

  revokeWhere(isGone: (resource: Resource) => boolean): void {
    for (const { grants } of this.roles.values()) {
      for (const [key, { resource }] of grants) if (isGone(resource)) grants.delete(key);
    }
  }
}
