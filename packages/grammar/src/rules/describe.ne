@lexer terminals

describe -> ("DESCRIBE" | "DESC") describe_target ("WITH" "INTERNALS"):?
  {% node(([, target, internals]) => ({ kind: 'describe', target, withInternals: Boolean(internals) })) %}

describe_target ->
    ("CLUSTER" | "KEYSPACES" | "TABLES" | "TYPES" | "FUNCTIONS" | "AGGREGATES")
                                              {% node(([kind]) => ({ kind })) %}
  | ("FULL"):? "SCHEMA"                       {% node(([full]) => ({ kind: 'schema', full: Boolean(full) })) %}
  | ("ONLY"):? "KEYSPACE" %name:?             {% node(([only, keyspace]) => ({ kind: 'keyspace', only: Boolean(only), keyspace })) %}
  | ("TABLE" | "INDEX") qualified_name        {% node(([kind, name]) => ({ kind, name })) %}
  | "MATERIALIZED" "VIEW" qualified_name      {% node(([name]) => ({ kind: 'view', name })) %}
  | "TYPE" type_name                          {% node(([name]) => ({ kind: 'type', name })) %}
  | ("FUNCTION" | "AGGREGATE") function_name  {% node(([kind, name]) => ({ kind, name })) %}
  | described_name                            {% node(([name]) => ({ kind: 'any', name })) %}

described_name ->
    %describedName            {% node(([name]) => ({ kind: 'name', name })) %}
  | %describedName "." %name  {% node(([keyspace, name]) => ({ kind: 'name', keyspace, name })) %}
