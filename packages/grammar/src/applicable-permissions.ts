import type { Permission, ResourceNode } from './ast/index.ts';

const ON_TABLE: readonly Permission[] = [
  'ALTER',
  'DROP',
  'SELECT',
  'MODIFY',
  'AUTHORIZE',
  'UNMASK',
  'SELECT_MASKED',
];
const ON_ROLE: readonly Permission[] = ['ALTER', 'DROP', 'AUTHORIZE', 'DESCRIBE'];
const ON_FUNCTION: readonly Permission[] = ['ALTER', 'DROP', 'AUTHORIZE', 'EXECUTE'];

/** The permissions that can be granted on a kind of resource, which is what `GRANT ALL` gives. */
export function applicablePermissions(kind: ResourceNode['kind']): readonly Permission[] {
  switch (kind) {
    case 'table':
      return ON_TABLE;
    case 'all-keyspaces':
    case 'keyspace':
    case 'all-tables':
      return ['CREATE', ...ON_TABLE];
    case 'role':
      return ON_ROLE;
    case 'all-roles':
      return ['CREATE', ...ON_ROLE];
    case 'function':
      return ON_FUNCTION;
    case 'all-functions':
      return ['CREATE', ...ON_FUNCTION];
    case 'all-mbeans':
    case 'mbean':
    case 'mbeans':
      return ['SELECT', 'MODIFY', 'AUTHORIZE', 'DESCRIBE', 'EXECUTE'];
  }
}
