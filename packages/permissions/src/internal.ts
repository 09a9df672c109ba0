// For the other cql-explain packages only. It changes without notice.
export { authRequirementsOf, permissionsOf, resolveResource } from './auth-statements.ts';
export { describeResource, type FunctionResource, resourceChain } from './resource.ts';
