import type { Permission } from '@cql-explain/grammar';
import type { Requirement } from './requirement.ts';
import { describeResource, type Resource, resourceChain } from './resource.ts';
import { isInSystemKeyspace } from './system-keyspaces.ts';

/** One row of `LIST ALL PERMISSIONS OF role`. */
export interface Grant {
  /** Such as `<table shop.orders>`. */
  readonly resource: string;
  readonly permission: string;
}

export interface RoleRights {
  /** Its name, for messages. */
  readonly role: string;
  readonly superuser: boolean;
  /** Its own and those it inherits. `all` is for a cluster that checks no permissions. */
  readonly grants: readonly Grant[] | 'all';
}

/** Whether a role has a permission on a resource, or on one that contains it. */
export function holds(
  { superuser, grants }: RoleRights,
  permission: Permission,
  resource: Resource,
): boolean {
  if (superuser || grants === 'all') return true;
  // A grant on all keyspaces stops short of Cassandra's own.
  const chain = resourceChain(resource).slice(0, isInSystemKeyspace(resource) ? -1 : undefined);
  const covering = chain.map(describeResource);
  return grants.some((grant) => grant.permission === permission && covering.includes(grant.resource));
}

/** Cassandra's message for the first requirement that a role does not meet. Undefined if it meets all. */
export function findDenial(requirements: readonly Requirement[], rights: RoleRights): string | undefined {
  const unmet = requirements.find((requirement) => !meets(requirement, rights));
  return unmet && describeDenial(unmet, rights.role);
}

function meets(requirement: Requirement, rights: RoleRights): boolean {
  switch (requirement.kind) {
    case 'permission':
      return holds(rights, requirement.permission, requirement.resource);
    case 'masked-columns':
      return (
        holds(rights, 'UNMASK', requirement.resource) || holds(rights, 'SELECT_MASKED', requirement.resource)
      );
    case 'superuser':
      return rights.superuser;
    case 'forbidden':
      return false;
  }
}

function describeDenial(requirement: Requirement, role: string): string {
  switch (requirement.kind) {
    case 'permission': {
      const { permission, resource } = requirement;
      return requirement.unnamed
        ? `User ${role} does not have sufficient privileges to perform the requested operation`
        : `User ${role} has no ${permission} permission on ${describeResource(resource)} or any of its parents`;
    }
    case 'masked-columns': {
      const { resource, columns } = requirement;
      return (
        `User ${role} has no UNMASK nor SELECT_MASKED permission on table ${resource.keyspace}.${resource.table}, ` +
        `cannot query masked columns [${columns.join(', ')}]`
      );
    }
    default:
      return requirement.message;
  }
}
