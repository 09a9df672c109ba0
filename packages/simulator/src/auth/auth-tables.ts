import type { Schema } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { encodeBoolean, encodeText, packElements } from '@cql-explain/values/internal';
import type { ComputedRow } from '../contracts/index.ts';
import type { Directory } from './directory.ts';
import { resourcePath } from './resources.ts';

const row = (columns: Readonly<Record<string, Value>>): ComputedRow => new Map(Object.entries(columns));

function textSet(texts: ReadonlySet<string>): Value {
  return texts.size === 0 ? null : packElements([...texts].map(encodeText).sort(Buffer.compare));
}

/** The rows of a `system_auth` table. Those for networks and CIDR groups have none. */
export function authTableRows(table: string, directory: Directory, schema: Schema): ComputedRow[] {
  const roles = [...directory.roles.values()];
  const grants = roles.flatMap(({ name, grants }) =>
    [...grants.values()].map(({ resource, permissions }) => ({
      key: { role: encodeText(name), resource: encodeText(resourcePath(resource, schema)) },
      permissions,
    })),
  );
  switch (table) {
    case 'roles':
      return roles.map(({ name, login, superuser, memberOf, passwordHash }) =>
        row({
          role: encodeText(name),
          can_login: encodeBoolean(login),
          is_superuser: encodeBoolean(superuser),
          member_of: textSet(memberOf),
          salted_hash: passwordHash === undefined ? null : encodeText(passwordHash),
        }),
      );
    case 'role_members':
      return roles.flatMap(({ name, memberOf }) =>
        [...memberOf].map((parent) => row({ role: encodeText(parent), member: encodeText(name) })),
      );
    case 'role_permissions':
      return grants.map(({ key, permissions }) => row({ ...key, permissions: textSet(permissions) }));
    case 'resource_role_permissons_index':
      return grants.map(({ key }) => row(key));
    case 'identity_to_role':
      return [...directory.identities].map(([identity, role]) =>
        row({ identity: encodeText(identity), role: encodeText(role) }),
      );
    default:
      return [];
  }
}
