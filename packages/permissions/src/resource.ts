export interface TableResource {
  readonly kind: 'table';
  readonly keyspace: string;
  readonly table: string;
}

export interface FunctionResource {
  readonly kind: 'function';
  readonly keyspace: string;
  readonly name: string;
  /** As CQL. */
  readonly argumentTypes: readonly string[];
}

/** What a permission is granted on. A view counts as a table, and an aggregate as a function. */
export type Resource =
  | { readonly kind: 'all-keyspaces' | 'all-roles' | 'all-mbeans' }
  | { readonly kind: 'keyspace' | 'all-tables'; readonly keyspace: string }
  | TableResource
  | { readonly kind: 'role'; readonly role: string }
  | { readonly kind: 'all-functions'; readonly keyspace?: string }
  | FunctionResource
  | { readonly kind: 'mbean'; readonly name: string };

/** The resource as `LIST PERMISSIONS` and error messages show it, such as `<table shop.orders>`. */
export function describeResource(resource: Resource): string {
  switch (resource.kind) {
    case 'all-keyspaces':
    case 'all-roles':
    case 'all-mbeans':
      return `<${resource.kind.replace('-', ' ')}>`;
    case 'keyspace':
      return `<keyspace ${resource.keyspace}>`;
    case 'all-tables':
      return `<all tables in ${resource.keyspace}>`;
    case 'table':
      return `<table ${resource.keyspace}.${resource.table}>`;
    case 'role':
      return `<role ${resource.role}>`;
    case 'all-functions':
      return resource.keyspace === undefined ? '<all functions>' : `<all functions in ${resource.keyspace}>`;
    case 'function':
      return `<function ${resource.keyspace}.${resource.name}(${resource.argumentTypes.join(', ')})>`;
    case 'mbean':
      return `<mbean ${resource.name}>`;
  }
}

/** The resource, then each one that contains it. */
export function resourceChain(resource: Resource): readonly Resource[] {
  const parent = parentOf(resource);
  return parent ? [resource, ...resourceChain(parent)] : [resource];
}

function parentOf(resource: Resource): Resource | undefined {
  switch (resource.kind) {
    case 'table':
      return { kind: 'all-tables', keyspace: resource.keyspace };
    case 'all-tables':
      return { kind: 'keyspace', keyspace: resource.keyspace };
    case 'keyspace':
      return { kind: 'all-keyspaces' };
    case 'function':
      return { kind: 'all-functions', keyspace: resource.keyspace };
    case 'all-functions':
      return resource.keyspace === undefined ? undefined : { kind: 'all-functions' };
    case 'role':
      return { kind: 'all-roles' };
    case 'mbean':
      return { kind: 'all-mbeans' };
    default:
      return undefined;
  }
}
