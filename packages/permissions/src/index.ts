export type {
  AggregateFacts,
  FunctionFacts,
  KeyspaceFacts,
  SchemaFacts,
  StatementScope,
  TableFacts,
} from './facts.ts';
export { findDenial, type Grant, holds, type RoleRights } from './grants.ts';
export type { Requirement } from './requirement.ts';
export { requirementsOf } from './requirements-of.ts';
export type { Resource } from './resource.ts';
