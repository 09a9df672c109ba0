import { parseCassandra } from '@cql-explain/grammar';
import { isAuthStatement } from '@cql-explain/grammar/internal';
import { expect, test } from 'vitest';
import { findDenial, holds, type Requirement, requirementsOf, type SchemaFacts } from './index.ts';
import { authRequirementsOf, describeResource } from './internal.ts';

const table = (facts = {}) => ({
  columns: new Map([
    ['k', {}],
    ['secret', { mask: 'default' }],
  ]),
  indexes: [],
  ...facts,
});
const schema: SchemaFacts<string> = {
  keyspaces: new Map([
    [
      'ks',
      {
        tables: new Map([
          ['t', table({ indexes: [{ name: 'i' }] })],
          ['base', table()],
          ['v', table({ view: { baseTable: 'base' } })],
        ]),
        functions: [
          { name: 'f', argumentTypes: ['int'] },
          { name: 'f', argumentTypes: ['frozen<tuple<int, point>>'] },
          { name: 'f', argumentTypes: ['int', 'int'] },
        ],
        aggregates: [
          { name: 'g', argumentTypes: ['int'], stateFunction: 'f', stateType: 'int', finalFunction: 'f' },
        ],
      },
    ],
  ]),
};

function requirements(cql: string) {
  const statement = parseCassandra(cql);
  const scope = { schema, keyspace: 'ks', printType: String };
  const roles = {
    callerRoles: ['me', 'team'],
    isSuperuser: (role: string) => role === 'boss',
    roleOfIdentity: () => undefined,
  };
  return isAuthStatement(statement)
    ? authRequirementsOf(statement, scope, roles)
    : requirementsOf(statement, scope);
}

function show(requirement: Requirement) {
  if (requirement.kind === 'permission')
    return `${requirement.permission} ${describeResource(requirement.resource)}`;
  return requirement.kind === 'masked-columns'
    ? `masked ${requirement.resource.table}.${requirement.columns}`
    : requirement.kind;
}

test.each([
  ['SELECT secret, now() FROM t ORDER BY secret', 'SELECT <table ks.t>'],
  ['SELECT * FROM other.missing', 'SELECT <table other.missing>'],
  ['SELECT * FROM v WHERE token(secret) > 1', 'SELECT <table ks.base>; masked v.secret'],
  ['SELECT * FROM t ORDER BY secret ANN OF ?', 'SELECT <table ks.t>; masked t.secret'],
  ['SELECT * FROM system.local', ''],
  ['SELECT * FROM system_views.settings', 'SELECT <table system_views.settings>'],
  ['SELECT ks.f(1, 2) FROM system.local', 'EXECUTE <function ks.f(int, int)>'],
  [
    'SELECT g(k) FROM t',
    'SELECT <table ks.t>; EXECUTE <function ks.g(int)>; EXECUTE <function ks.f(int, int)>; EXECUTE <function ks.f(int)>',
  ],
  [
    'INSERT INTO t (k) VALUES ([f(1)])',
    'MODIFY <table ks.t>; EXECUTE <function ks.f(int)>; EXECUTE <function ks.f(frozen<tuple<int, point>>)>',
  ],
  ['INSERT INTO t JSON ? IF NOT EXISTS', 'MODIFY <table ks.t>; SELECT <table ks.t>'],
  [
    'BEGIN BATCH DELETE FROM t WHERE k = 1 DELETE FROM base WHERE k = 1 APPLY BATCH',
    'MODIFY <table ks.t>; MODIFY <table ks.base>; SELECT <table ks.base>; MODIFY <table ks.v>',
  ],
  ['TRUNCATE base', 'MODIFY <table ks.base>'],
  ['DROP INDEX i', 'ALTER <table ks.t>'],
  ['DROP MATERIALIZED VIEW v', 'ALTER <table ks.base>'],
  ['DROP TYPE point', 'DROP <all tables in ks>'],
  ['DROP FUNCTION f(tuple<int, frozen<ks.point>>)', 'DROP <function ks.f(frozen<tuple<int, point>>)>'],
  [
    'CREATE OR REPLACE AGGREGATE g(int) SFUNC f STYPE int',
    'ALTER <function ks.g(int)>; EXECUTE <function ks.f(int, int)>',
  ],
  [
    "CREATE OR REPLACE FUNCTION f() CALLED ON NULL INPUT RETURNS int LANGUAGE java AS ''",
    'CREATE <all functions in ks>',
  ],
  ["CREATE TRIGGER x ON t USING 'X'", 'superuser'],
  ['ALTER KEYSPACE system_auth WITH durable_writes = true', 'ALTER <keyspace system_auth>'],
  ['DROP KEYSPACE system_auth', 'forbidden'],
  ['GRANT MODIFY, EXECUTE ON t TO r', 'AUTHORIZE <table ks.t>; MODIFY <table ks.t>'],
  ["ALTER ROLE me WITH PASSWORD = 'p'", ''],
  ['ALTER ROLE team WITH SUPERUSER = false', 'forbidden'],
  ['DROP ROLE boss', 'DROP <role boss>; superuser'],
])('%s', (cql, expected) => expect(requirements(cql).map(show).join('; ')).toBe(expected));

const holding = (permission: string, resource: string) => ({
  role: 'me',
  superuser: false,
  grants: [{ permission, resource }],
});

test.each([
  ['<table ks.t>', 'ks', true],
  ['<all tables in ks>', 'ks', true],
  ['<keyspace ks>', 'ks', true],
  ['<all keyspaces>', 'ks', true],
  ['<keyspace KS>', 'ks', false],
  ['<all functions in ks>', 'ks', false],
  ['<all keyspaces>', 'system_auth', false],
  ['<keyspace system_auth>', 'system_auth', true],
])('a grant on %s covers %s.t: %s', (resource, keyspace, covered) => {
  expect(holds(holding('SELECT', resource), 'SELECT', { kind: 'table', keyspace, table: 't' })).toBe(covered);
});

test('a name with no keyspace is denied even to a superuser', () => {
  const select = parseCassandra('SELECT * FROM t');
  if (select.kind !== 'select') throw new Error('Not a SELECT');
  const needed = requirementsOf(select, { schema, printType: String });
  expect(findDenial(needed, { role: 'me', superuser: true, grants: 'all' })).toMatch(/No keyspace/);
});
