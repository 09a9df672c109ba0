export { authRequirementsOf, permissionsOf, resolveResource } from './auth-statements.ts';
export type * from './facts.ts';
export { findDenial, type Grant, holds, type RoleRights } from './grants.ts';
export type { Requirement } from './requirement.ts';
export { requirementsOf } from './requirements-of.ts';
export {
  describeResource,
  type FunctionResource,
  type Resource,
  resourceChain,
  type TableResource,
} from './resource.ts';
