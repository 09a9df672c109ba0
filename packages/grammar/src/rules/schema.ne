@lexer terminals

schema_statement -> keyspace_statement | index_statement | type_statement | function_statement | trigger_statement

keyspace_statement ->
    "USE" %name
    {% node(([keyspace]) => ({ kind: 'use', keyspace })) %}
  | "CREATE" "KEYSPACE" if_not_exists %name with_properties
    {% node(([ifNotExists, keyspace, properties]) => ({ kind: 'create-keyspace', ifNotExists, keyspace, properties })) %}
  | "ALTER" "KEYSPACE" if_exists %name with_properties
    {% node(([ifExists, keyspace, properties]) => ({ kind: 'alter-keyspace', ifExists, keyspace, properties })) %}
  | "DROP" "KEYSPACE" if_exists %name
    {% node(([ifExists, keyspace]) => ({ kind: 'drop-keyspace', ifExists, keyspace })) %}

index_statement ->
    "CREATE" ("CUSTOM"):? "INDEX" if_not_exists %name:? "ON" qualified_name "(" index_targets:? ")"
    ("USING" %text):? with_properties:?
    {% node(([custom, ifNotExists, name, table, targets = [], using, properties = []]) => (
      { kind: 'create-index', custom: Boolean(custom), ifNotExists, name, table, targets, using, properties }
    )) %}
  | "DROP" "INDEX" if_exists qualified_name
    {% node(([ifExists, index]) => ({ kind: 'drop-index', ifExists, index })) %}

index_target ->
    %column
    {% node(([column]) => ({ kind: 'index-target', column })) %}
  | ("VALUES" | "KEYS" | "ENTRIES" | "FULL") "(" %column ")"
    {% node(([part, column]) => ({ kind: 'index-target', column, part })) %}

index_targets -> index_target {% first %} | index_targets "," index_target {% append %}

type_statement ->
    "CREATE" "TYPE" if_not_exists type_name "(" type_fields ")"
    {% node(([ifNotExists, type, fields]) => ({ kind: 'create-type', ifNotExists, type, fields })) %}
  | "ALTER" "TYPE" if_exists type_name type_change
    {% node(([ifExists, type, change]) => ({ kind: 'alter-type', ifExists, type, change })) %}
  | "DROP" "TYPE" if_exists type_name
    {% node(([ifExists, type]) => ({ kind: 'drop-type', ifExists, type })) %}

type_fields -> typed_name {% first %} | type_fields "," typed_name {% append %} | type_fields ","

type_change ->
    "ADD" if_not_exists typed_name  {% node(([ifNotExists, field]) => ({ kind: 'add', ifNotExists, field })) %}
  | "RENAME" if_exists renamings    {% node(([ifExists, renamings]) => ({ kind: 'rename', ifExists, renamings })) %}
  | "ALTER" %name "TYPE" type       {% node(([field, type]) => ({ kind: 'change-type', field, type })) %}

typed_name  -> %name type {% node(([name, type]) => ({ kind: 'typed-name', name, type })) %}
typed_names -> typed_name {% first %} | typed_names "," typed_name {% append %}

function_statement ->
    "CREATE" ("OR" "REPLACE"):? "FUNCTION" if_not_exists function_name "(" typed_names:? ")"
    ("CALLED" | "RETURNS" "NULL") "ON" "NULL" "INPUT" "RETURNS" type "LANGUAGE" %language "AS" %text
    {% node(([orReplace, ifNotExists, name, parameters = [], onNull, returns, language, body]) => ({
      kind: 'create-function',
      orReplace: Boolean(orReplace),
      ifNotExists,
      function: name,
      parameters,
      calledOnNullInput: onNull === 'called',
      returns,
      language: language.toLowerCase(),
      body,
    })) %}
  | "CREATE" ("OR" "REPLACE"):? "AGGREGATE" if_not_exists function_name argument_types
    "SFUNC" %functionName "STYPE" type ("FINALFUNC" %functionName):? ("INITCOND" term):?
    {% node(([orReplace, ifNotExists, name, argumentTypes, stateFunction, stateType, finalFunction, initialCondition]) => ({
      kind: 'create-aggregate',
      orReplace: Boolean(orReplace),
      ifNotExists,
      function: name,
      argumentTypes,
      stateFunction,
      stateType,
      finalFunction,
      initialCondition,
    })) %}
  | "DROP" "FUNCTION" if_exists function_name argument_types:?
    {% node(([ifExists, name, argumentTypes]) => ({ kind: 'drop-function', ifExists, function: name, argumentTypes })) %}
  | "DROP" "AGGREGATE" if_exists function_name argument_types:?
    {% node(([ifExists, name, argumentTypes]) => ({ kind: 'drop-aggregate', ifExists, function: name, argumentTypes })) %}

trigger_statement ->
    "CREATE" "TRIGGER" if_not_exists %name "ON" qualified_name "USING" %text
    {% node(([ifNotExists, name, table, className]) => ({ kind: 'create-trigger', ifNotExists, name, table, className })) %}
  | "DROP" "TRIGGER" if_exists %name "ON" qualified_name
    {% node(([ifExists, name, table]) => ({ kind: 'drop-trigger', ifExists, name, table })) %}
