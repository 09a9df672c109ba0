export { systemKeyspaces } from './keyspaces.ts';
export { schemaTableRows } from './rows.ts';
