import type { ResourceNode } from '@cql-explain/grammar';
import type { Resource, StatementScope } from '@cql-explain/permissions';
import { type FunctionResource, resolveResource } from '@cql-explain/permissions/internal';
import { invalid, keyspaceNameOf, type Schema } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { typeToClassName, typeToCql } from '@cql-explain/values/internal';
import type { Scope } from '../contracts/index.ts';
import type { Directory } from './directory.ts';

export function permissionScope({ schema, keyspace }: Scope): StatementScope<CqlType> {
  return { schema, keyspace, printType: typeToCql };
}

export function namedResource(node: ResourceNode, scope: Scope): Resource {
  if (node.kind === 'table') keyspaceNameOf(node.table, scope.keyspace);
  if (node.kind === 'mbean' || node.kind === 'mbeans') {
    throw invalid('The simulator has no JMX, and so no single MBean to hold permissions on');
  }
  const resource = resolveResource(node, permissionScope(scope));
  if (!resource) throw invalid('In this context function name must be explictly qualified by a keyspace');
  return resource;
}

export function resourceExists(resource: Resource, schema: Schema, directory: Directory): boolean {
  if (resource.kind === 'role') return directory.roles.has(resource.role);
  if (resource.kind === 'function') return argumentTypesOf(resource, schema) !== undefined;
  if (!('keyspace' in resource) || resource.keyspace === undefined) return true;
  const keyspace = schema.keyspaces.get(resource.keyspace);
  return resource.kind === 'table' ? (keyspace?.tables.has(resource.table) ?? false) : keyspace !== undefined;
}

/** The path by which `system_auth` stores a resource, and by which LIST sorts. */
export function resourcePath(resource: Resource, schema: Schema): string {
  switch (resource.kind) {
    case 'all-keyspaces':
      return 'data';
    case 'keyspace':
      return `data/${resource.keyspace}`;
    case 'all-tables':
      return `data/${resource.keyspace}/*`;
    case 'table':
      return `data/${resource.keyspace}/${resource.table}`;
    case 'all-roles':
      return 'roles';
    case 'role':
      return `roles/${resource.role}`;
    case 'all-functions':
      return resource.keyspace === undefined ? 'functions' : `functions/${resource.keyspace}`;
    case 'function': {
      const classes = (argumentTypesOf(resource, schema) ?? []).map((type) => typeToClassName(type));
      return `functions/${resource.keyspace}/${resource.name}[${classes.join('^')}]`;
    }
    case 'all-mbeans':
      return 'mbean';
    case 'mbean':
      return `mbean/${resource.name}`;
  }
}

function argumentTypesOf(resource: FunctionResource, schema: Schema): readonly CqlType[] | undefined {
  const { functions = [], aggregates = [] } = schema.keyspaces.get(resource.keyspace) ?? {};
  return [...functions, ...aggregates].find(
    ({ name, argumentTypes }) =>
      name === resource.name && argumentTypes.map(typeToCql).join() === resource.argumentTypes.join(),
  )?.argumentTypes;
}
