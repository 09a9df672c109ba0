import type * as explain from './explain.ts';
import type * as roles from './roles.ts';
import type * as schema from './schema.ts';
import type * as tables from './tables.ts';

/** A statement that changes the schema. */
export type SchemaStatement =
  | schema.CreateKeyspaceStatement
  | schema.AlterKeyspaceStatement
  | schema.DropKeyspaceStatement
  | tables.CreateTableStatement
  | tables.AlterTableStatement
  | tables.DropTableStatement
  | tables.CreateViewStatement
  | tables.AlterViewStatement
  | tables.DropViewStatement
  | schema.CreateIndexStatement
  | schema.DropIndexStatement
  | schema.CreateTypeStatement
  | schema.AlterTypeStatement
  | schema.DropTypeStatement
  | schema.CreateFunctionStatement
  | schema.CreateAggregateStatement
  | schema.DropFunctionStatement
  | schema.CreateTriggerStatement
  | schema.DropTriggerStatement;

/** A statement about roles and their permissions. */
export type AuthStatement =
  | roles.CreateRoleStatement
  | roles.AlterRoleStatement
  | roles.DropRoleStatement
  | roles.RoleGrantStatement
  | roles.PermissionGrantStatement
  | roles.ListPermissionsStatement
  | roles.ListRolesStatement
  | roles.ListUsersStatement
  | roles.AddIdentityStatement
  | roles.DropIdentityStatement;

/** Every statement of Cassandra 5.0. */
export type CassandraStatement =
  | explain.ExplainableStatement
  | SchemaStatement
  | AuthStatement
  | schema.UseStatement
  | tables.TruncateStatement
  | schema.DescribeStatement;

/** The statements that this project adds to CQL. */
export type ExtensionStatement =
  explain.ExplainStatement | explain.ExplainGrantStatement | explain.ListExplainGrantsStatement;

export type Statement = CassandraStatement | ExtensionStatement;
