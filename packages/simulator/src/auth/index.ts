import type { CassandraStatement } from '@cql-explain/grammar';
import { applicablePermissions, isAuthStatement } from '@cql-explain/grammar/internal';
import {
  findDenial,
  holds,
  type Requirement,
  type Resource,
  type RoleRights,
  requirementsOf,
} from '@cql-explain/permissions';
import { authRequirementsOf } from '@cql-explain/permissions/internal';
import { invalid, type Schema, type Table } from '@cql-explain/planner/internal';
import type { SchemaChange } from '@cql-explain/values';
import type {
  AccessControl,
  ComputedRow,
  Executable,
  ExecutionContext,
  Scope,
  StatementResult,
} from '../contracts/index.ts';
import { authTableRows } from './auth-tables.ts';
import { Directory } from './directory.ts';
import { checkRoleOptions } from './manage-roles.ts';
import { badCredentials, hashPassword, matchesHash, readPlainToken } from './passwords.ts';
import { unauthorized } from './request.ts';
import { namedResource, permissionScope, resourceExists } from './resources.ts';
import { runAuthStatement } from './run-statement.ts';

const DEFAULT_SUPERUSER = 'cassandra';

/**
 * With login, Cassandra's PasswordAuthenticator and CassandraAuthorizer. Without, its two AllowAll
 * classes, which refuse every statement about roles.
 */
export class RoleAccessControl implements AccessControl {
  readonly authenticator: string | undefined;
  readonly #directory = new Directory();
  readonly #currentSchema: () => Schema;

  constructor(hasLogin: boolean, currentSchema: () => Schema) {
    this.authenticator = hasLogin ? 'org.apache.cassandra.auth.PasswordAuthenticator' : undefined;
    this.#currentSchema = currentSchema;
    const role = this.#directory.create(DEFAULT_SUPERUSER);
    role.superuser = true;
    role.login = true;
    role.passwordHash = hashPassword(DEFAULT_SUPERUSER);
  }

  login(token: Buffer | null): string {
    const { user, password } = readPlainToken(token);
    const role = this.#directory.roles.get(user);
    if (role?.passwordHash === undefined || !matchesHash(password, role.passwordHash)) {
      throw badCredentials(`Provided username ${user} and/or password are incorrect`);
    }
    if (!role.login) throw badCredentials(`${user} is not permitted to log in`);
    return user;
  }

  authorize(statement: CassandraStatement, context: ExecutionContext): void {
    const caller = this.#rightsOf(context.role);
    // Without login everyone counts as a superuser, except towards roles.
    const superuser = caller.superuser || (!this.authenticator && !isAuthStatement(statement));
    const denial = findDenial(this.#requirementsOf(statement, caller, context), { ...caller, superuser });
    if (denial !== undefined) throw unauthorized(denial);
  }

  canUnmask(role: string | undefined, { keyspace, name }: Table): boolean {
    return holds(this.#rightsOf(role), 'UNMASK', { kind: 'table', keyspace, table: name });
  }

  prepare(statement: CassandraStatement, scope: Scope): Executable {
    if (!isAuthStatement(statement)) throw invalid(`The simulator cannot run a ${statement.kind} statement`);
    if ('resource' in statement && statement.resource) namedResource(statement.resource, scope);
    const execute = (context: ExecutionContext): StatementResult => {
      if (statement.kind === 'create-role' || statement.kind === 'alter-role') {
        checkRoleOptions(statement, Boolean(this.authenticator), context.datacenter);
      }
      if (!this.authenticator)
        throw unauthorized('You have to be logged in and not anonymous to perform this request');
      return runAuthStatement(statement, {
        directory: this.#directory,
        caller: this.#rightsOf(context.role),
        context,
      });
    };
    return { variables: [], execute };
  }

  tableRows(table: Table): Iterable<ComputedRow> {
    return authTableRows(table.name, this.#directory, this.#currentSchema());
  }

  schemaChanged(change: SchemaChange, role: string | undefined): void {
    const schema = this.#currentSchema();
    if (change.change === 'DROPPED') {
      this.#directory.revokeWhere((resource) => !resourceExists(resource, schema, this.#directory));
    } else if (change.change === 'CREATED' && role !== undefined) {
      for (const resource of createdResources(change, schema)) {
        this.#directory.setPermissions(role, resource, applicablePermissions(resource.kind), true);
      }
    }
  }

  #rightsOf(role: string | undefined): RoleRights {
    if (!this.authenticator) return { role: 'anonymous', superuser: false, grants: 'all' };
    // A loaded script has not logged in.
    return role === undefined
      ? { role: DEFAULT_SUPERUSER, superuser: true, grants: 'all' }
      : this.#directory.rightsOf(role);
  }

  #requirementsOf(statement: CassandraStatement, caller: RoleRights, scope: Scope): readonly Requirement[] {
    if (!isAuthStatement(statement)) return requirementsOf(statement, permissionScope(scope));
    const directory = this.#directory;
    return authRequirementsOf(statement, permissionScope(scope), {
      callerRoles: directory.rolesOf(caller.role).map(({ name }) => name),
      isSuperuser: (role): boolean => directory.isSuperuser(role),
      roleOfIdentity: (identity): string | undefined => directory.identities.get(identity),
    });
  }
}

/** What the creator of something gets every permission on. Types and views give none. */
function createdResources(change: SchemaChange, schema: Schema): Resource[] {
  const { keyspace } = change;
  switch (change.target) {
    case 'KEYSPACE':
      return [
        { kind: 'keyspace', keyspace },
        { kind: 'all-functions', keyspace },
      ];
    case 'TABLE':
      return schema.keyspaces.get(keyspace)?.tables.get(change.name)?.view
        ? []
        : [{ kind: 'table', keyspace, table: change.name }];
    case 'TYPE':
      return [];
    default:
      return [{ kind: 'function', keyspace, name: change.name, argumentTypes: change.argumentTypes }];
  }
}
