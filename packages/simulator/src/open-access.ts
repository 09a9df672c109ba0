import { invalid } from '@cql-explain/planner/internal';
import type { AccessControl } from './contracts/index.ts';

export function createAccessControl(enabled: boolean): AccessControl {
  const refuse = (): never => {
    throw invalid('This simulator has no logins or roles');
  };
  if (enabled) refuse();
  return {
    authenticator: undefined,
    login: refuse,
    authorize: () => undefined,
    canUnmask: () => true,
    prepare: refuse,
    tableRows: () => [],
    schemaChanged: () => undefined,
  };
}
