// For the other cql-explain packages only. It changes without notice.
export { applicablePermissions } from './applicable-permissions.ts';
export { parseRelations } from './parser/parse.ts';
export { printSelector } from './printer/expressions.ts';
export { nextStatement } from './script.ts';
export { isAuthStatement, isSchemaStatement } from './statement-groups.ts';
export { callsOf } from './walk.ts';
