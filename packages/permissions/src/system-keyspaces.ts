import type { Permission } from '@cql-explain/grammar';
import { describeResource, type Resource, type TableResource } from './resource.ts';

const LOCAL = /^system(_schema|_views|_virtual_schema)?$/i;
const REPLICATED = /^system_(auth|traces|distributed)$/i;

/** What drivers and tools read in order to work at all. */
const READABLE =
  /^(system\.(local|peers|peers_v2|size_estimates|table_estimates)|system_(schema|virtual_schema|traces)\.\w+)$/;

export function isInSystemKeyspace(resource: Resource): boolean {
  if (resource.kind !== 'keyspace' && resource.kind !== 'all-tables' && resource.kind !== 'table')
    return false;
  return LOCAL.test(resource.keyspace) || REPLICATED.test(resource.keyspace);
}

export function isReadableByAll({ keyspace, table }: TableResource): boolean {
  return READABLE.test(`${keyspace}.${table}`);
}

/** Why not even a superuser may make this change, if that is so. */
export function schemaProtection(
  permission: Permission,
  resource: Resource & { keyspace: string },
): string | undefined {
  if (permission !== 'CREATE' && permission !== 'ALTER' && permission !== 'DROP') return undefined;
  if (LOCAL.test(resource.keyspace)) return `${resource.keyspace} keyspace is not user-modifiable.`;
  const changesReplication = permission === 'ALTER' && resource.kind === 'keyspace';
  if (!REPLICATED.test(resource.keyspace) || changesReplication) return undefined;
  return `Cannot ${permission} ${describeResource(resource)}`;
}
