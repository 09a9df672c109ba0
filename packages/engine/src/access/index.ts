export { administerGrants } from './administer.ts';
export { GRANT_LIST_COLUMNS } from './list-holders.ts';
export { RecentRights } from './recent-rights.ts';
export { type Rights, requireStatementRights } from './require.ts';
