export { administerGrants } from './administer.ts';
export { GRANT_LIST_COLUMNS } from './list-holders.ts';
export { type Rights, requireExplainGrant, requireStatementRights } from './require.ts';
