import type { AuthStatement, SchemaStatement, Statement } from './ast/index.ts';

/** Whether a statement is about roles and their permissions. */
export function isAuthStatement(statement: Statement): statement is AuthStatement {
  return /-(roles?|permissions|users|identity)$/.test(statement.kind);
}

/** Whether a statement changes the schema. */
export function isSchemaStatement(statement: Statement): statement is SchemaStatement {
  return /^(create|alter|drop)-/.test(statement.kind) && !isAuthStatement(statement);
}
