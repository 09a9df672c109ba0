// Rules of roles and grants that Cassandra reports as syntax errors.
import { applicablePermissions } from '../applicable-permissions.ts';
import type { Permission, ResourceNode, RoleOptions } from '../ast/index.ts';
import type { Context } from './actions.ts';

export function mergeRoleOptions(written: readonly RoleOptions[] | undefined, context: Context): RoleOptions {
  const merged: RoleOptions = {};
  const all = written ?? [];
  for (const { datacenters, cidrGroups, ...option } of all) {
    const repeated = Object.keys(option).find((key) => key in merged);
    if (repeated) context.refuse(`the option ${repeated.replace('P', ' P').toUpperCase()} is given twice`);
    Object.assign(merged, option);
  }
  if (merged.password !== undefined && merged.hashedPassword !== undefined) {
    context.refuse("Options 'password' and 'hashed password' are mutually exclusive");
  }
  return {
    ...merged,
    datacenters: mergeAccess(
      all.flatMap(({ datacenters }) => (datacenters ? [datacenters] : [])),
      context,
    ),
    cidrGroups: mergeAccess(
      all.flatMap(({ cidrGroups }) => (cidrGroups ? [cidrGroups] : [])),
      context,
    ),
  };
}

type Access = readonly string[] | 'all';

function mergeAccess(clauses: readonly Access[], { refuse }: Context): Access | undefined {
  if (clauses.length === 0) return undefined;
  const named = clauses.filter((clause) => clause !== 'all');
  if (named.length === 0) return 'all';
  return named.length === clauses.length
    ? named.flat()
    : refuse('ACCESS cannot be both ALL and a list of names');
}

/** At least one of the permissions has to apply to the resource. Cassandra ignores the others. */
export function checkedPermissions(
  permissions: readonly Permission[] | 'all',
  resource: ResourceNode,
  { refuse }: Context,
): readonly Permission[] | 'all' {
  const applicable = applicablePermissions(resource.kind);
  if (permissions !== 'all' && !permissions.some((permission) => applicable.includes(permission))) {
    refuse(
      `none of these permissions applies to this resource, which takes ${applicable.join(', ')}`,
      resource.span,
    );
  }
  return permissions;
}

const JMX_PROPERTY = String.raw`(?:\*|[^=:,*?\n]+=(?:"(?:[^"\\\n]|\\[\\"?*n])*"|[^=:,"\n]*))`;
const JMX_NAME = new RegExp(`^[^:\\n]*:${JMX_PROPERTY}(?:,${JMX_PROPERTY})*$`);
const LONGEST_JMX_NAME = 4096;

/** A JMX object name is `domain:key=value,…`, with no key twice. The plural MBEANS takes a pattern. */
export function checkedMbeanName(name: string, plural: boolean, { refuse }: Context): string {
  if (name === '*:*') refuse('use ALL MBEANS instead of this pattern');
  const wellFormed = name.length <= LONGEST_JMX_NAME && JMX_NAME.test(name);
  const keys = wellFormed ? (name.replace(/"(?:[^"\\]|\\.)*"/g, '').match(/(?<=[:,])[^=,]+/g) ?? []) : [];
  if (!wellFormed || new Set(keys).size < keys.length) {
    refuse('this is not a JMX object name, such as org.apache.cassandra.db:type=Tables');
  }
  if (plural && !/[*?]/.test(name)) refuse('MBEANS takes a pattern; use MBEAN for one name');
  return name;
}
