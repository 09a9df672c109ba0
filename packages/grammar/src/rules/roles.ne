@lexer terminals

role_statement ->
    "CREATE" "ROLE" if_not_exists %role ("WITH" role_options):?
    {% node(([ifNotExists, role, options], c) => ({ kind: 'create-role', ifNotExists, role, ...mergeRoleOptions(options, c) })) %}
  | "ALTER" "ROLE" if_exists %role ("WITH" role_options):?
    {% node(([ifExists, role, options], c) => ({ kind: 'alter-role', ifExists, role, ...mergeRoleOptions(options, c) })) %}
  | "DROP" "ROLE" if_exists %role
    {% node(([ifExists, role]) => ({ kind: 'drop-role', ifExists, role })) %}
  | "CREATE" "USER" if_not_exists %user user_password:? user_status:?
    {% node(([ifNotExists, role, password, superuser]) => ({ kind: 'create-role', ifNotExists, role, ...password, superuser, login: true })) %}
  | "ALTER" "USER" if_exists %user user_password:? user_status:?
    {% node(([ifExists, role, password, superuser]) => ({ kind: 'alter-role', ifExists, role, ...password, superuser })) %}
  | "DROP" "USER" if_exists %user
    {% node(([ifExists, role]) => ({ kind: 'drop-role', ifExists, role })) %}
  | "GRANT" %role "TO" %role
    {% node(([role, grantee]) => ({ kind: 'grant-role', role, grantee })) %}
  | "REVOKE" %role "FROM" %role
    {% node(([role, grantee]) => ({ kind: 'revoke-role', role, grantee })) %}
  | "GRANT" permissions_or_all "ON" resource "TO" %role
    {% node(([which, resource, grantee], c) => (
      { kind: 'grant-permissions', permissions: checkedPermissions(which, resource, c), resource, grantee }
    )) %}
  | "REVOKE" permissions_or_all "ON" resource "FROM" %role
    {% node(([which, resource, grantee], c) => (
      { kind: 'revoke-permissions', permissions: checkedPermissions(which, resource, c), resource, grantee }
    )) %}
  | "LIST" permissions_or_all ("ON" resource):? ("OF" %role):? ("NORECURSIVE"):?
    {% node(([permissions, resource, of, flat]) => ({ kind: 'list-permissions', permissions, resource, of, recursive: !flat })) %}
  | "LIST" "ROLES" ("OF" %role):? ("NORECURSIVE"):?
    {% node(([of, flat]) => ({ kind: 'list-roles', of, recursive: !flat })) %}
  | "LIST" "USERS"
    {% node(() => ({ kind: 'list-users' })) %}
  | "ADD" "IDENTITY" if_not_exists %user "TO" "ROLE" %user
    {% node(([ifNotExists, identity, role]) => ({ kind: 'add-identity', ifNotExists, identity, role })) %}
  | "DROP" "IDENTITY" if_exists %user
    {% node(([ifExists, identity]) => ({ kind: 'drop-identity', ifExists, identity })) %}

role_option ->
    "PASSWORD" "=" %text                       {% ([password]) => ({ password }) %}
  | "HASHED" "PASSWORD" "=" %text              {% ([hashedPassword]) => ({ hashedPassword }) %}
  | "OPTIONS" "=" option_map                   {% ([options]) => ({ options }) %}
  | "SUPERUSER" "=" %truth                     {% ([superuser]) => ({ superuser }) %}
  | "LOGIN" "=" %truth                         {% ([login]) => ({ login }) %}
  | "ACCESS" "TO" "ALL" "DATACENTERS"          {% () => ({ datacenters: 'all' }) %}
  | "ACCESS" "TO" "DATACENTERS" "{" texts "}"  {% ([datacenters]) => ({ datacenters }) %}
  | "ACCESS" "FROM" "ALL" "CIDRS"              {% () => ({ cidrGroups: 'all' }) %}
  | "ACCESS" "FROM" "CIDRS" "{" texts "}"      {% ([cidrGroups]) => ({ cidrGroups }) %}

role_options -> role_option {% first %} | role_options "AND" role_option {% append %}
texts        -> %text       {% first %} | texts "," %text                {% append %}

user_password ->
    "WITH" "PASSWORD" %text           {% ([password]) => ({ password }) %}
  | "WITH" "HASHED" "PASSWORD" %text  {% ([hashedPassword]) => ({ hashedPassword }) %}

user_status -> "SUPERUSER" {% () => true %} | "NOSUPERUSER" {% () => false %}

permissions_or_all -> permissions | "ALL" "PERMISSIONS":? {% () => 'all' %}

permission ->
  ("CREATE" | "ALTER" | "DROP" | "SELECT" | "MODIFY" | "AUTHORIZE" | "DESCRIBE" | "EXECUTE" | "UNMASK" | "SELECT_MASKED")
  "PERMISSION":?
  {% ([name]) => name.toUpperCase() %}

permissions -> permission {% first %} | permissions "," permission {% append %}

resource ->
    "ALL" "KEYSPACES"                            {% node(() => ({ kind: 'all-keyspaces' })) %}
  | "KEYSPACE" %name                             {% node(([keyspace]) => ({ kind: 'keyspace', keyspace })) %}
  | "ALL" "TABLES" "IN" "KEYSPACE" %name         {% node(([keyspace]) => ({ kind: 'all-tables', keyspace })) %}
  | "TABLE":? qualified_name                     {% node(([, table]) => ({ kind: 'table', table })) %}
  | "ALL" "ROLES"                                {% node(() => ({ kind: 'all-roles' })) %}
  | "ROLE" %role                                 {% node(([role]) => ({ kind: 'role', role })) %}
  | "ALL" "FUNCTIONS" ("IN" "KEYSPACE" %name):?  {% node(([keyspace]) => ({ kind: 'all-functions', keyspace })) %}
  | "FUNCTION" function_name argument_types      {% node(([name, argumentTypes]) => ({ kind: 'function', function: name, argumentTypes })) %}
  | "ALL" "MBEANS"                               {% node(() => ({ kind: 'all-mbeans' })) %}
  | ("MBEAN" | "MBEANS") %text                   {% node(([kind, name], c) => ({ kind, name: checkedMbeanName(name, kind === 'mbeans', c) })) %}
