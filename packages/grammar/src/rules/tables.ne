@lexer terminals

table_statement ->
    "CREATE" "TABLE" if_not_exists qualified_name "(" table_elements ")" ("WITH" table_options):?
    {% node(([ifNotExists, table, elements, options], c) => (
      { kind: 'create-table', ifNotExists, table, ...tableElements(elements), ...tableOptions(options, c) }
    )) %}
  | "ALTER" "TABLE" if_exists qualified_name table_change
    {% node(([ifExists, table, change]) => ({ kind: 'alter-table', ifExists, table, change })) %}
  | "DROP" "TABLE" if_exists qualified_name
    {% node(([ifExists, table]) => ({ kind: 'drop-table', ifExists, table })) %}
  | "TRUNCATE" "TABLE":? qualified_name
    {% node(([, table]) => ({ kind: 'truncate', table })) %}
  | "CREATE" "MATERIALIZED" "VIEW" if_not_exists qualified_name
    "AS" "SELECT" selection "FROM" qualified_name where primary_key ("WITH" table_options):?
    {% node(([ifNotExists, view, columns, table, where, primaryKey, options], c) => (
      { kind: 'create-view', ifNotExists, view, columns, table, where, primaryKey, ...viewOptions(options, c) }
    )) %}
  | "ALTER" "MATERIALIZED" "VIEW" if_exists qualified_name with_properties
    {% node(([ifExists, view, properties]) => ({ kind: 'alter-view', ifExists, view, properties })) %}
  | "DROP" "MATERIALIZED" "VIEW" if_exists qualified_name
    {% node(([ifExists, view]) => ({ kind: 'drop-view', ifExists, view })) %}

# After the first element, commas may come in any number.
table_elements -> table_element {% first %} | table_elements "," table_element:? {% append %}

table_element ->
    column_definition  {% first %}
  | primary_key        {% first %}
  | column_definition "PRIMARY" "KEY"
    {% withContext(([column], { span }) => [column, { kind: 'primary-key', partitionKey: [column.name], clustering: [], span }]) %}

column_definition -> %name type ("STATIC"):? column_mask:?
  {% node(([name, type, isStatic, mask]) => ({ kind: 'column-definition', name, type, static: Boolean(isStatic), mask })) %}

column_definitions -> column_definition {% first %} | column_definitions "," column_definition {% append %}

column_mask -> "MASKED" "WITH" mask_call
  {% node(([[name, args = []]]) => ({ kind: 'mask', function: name, arguments: args })) %}

mask_call ->
    function_name "(" terms:? ")"
  | "DEFAULT" {% withContext((_, { span }) => [{ kind: 'name', keyspace: 'system', name: 'mask_default', span }]) %}

primary_key -> "PRIMARY" "KEY" "(" one_or_more_names ("," names):? ")"
  {% node(([partitionKey, clustering = []]) => ({ kind: 'primary-key', partitionKey, clustering })) %}

one_or_more_names -> %name {% first %} | "(" names ")"

table_option  -> property | "COMPACT" "STORAGE" | "CLUSTERING" "ORDER" "BY" "(" clustering_orders ")"
table_options -> table_option {% first %} | table_options "AND" table_option {% append %}

clustering_order  -> %name direction {% node(([column, direction]) => ({ kind: 'clustering-order', column, direction })) %}
clustering_orders -> clustering_order {% first %} | clustering_orders "," clustering_order {% append %}

table_change ->
    "ADD" if_not_exists added_columns
    {% node(([ifNotExists, columns]) => ({ kind: 'add', ifNotExists, columns })) %}
  | "DROP" if_exists one_or_more_names ("USING" "TIMESTAMP" %integer):?
    {% node(([ifExists, columns, time], c) => ({ kind: 'drop', ifExists, columns, timestamp: time && checkedInteger(time, 64, c) })) %}
  | "RENAME" if_exists renamings
    {% node(([ifExists, renamings]) => ({ kind: 'rename', ifExists, renamings })) %}
  | "ALTER" %column "TYPE" type
    {% node(([column, type]) => ({ kind: 'change-type', column, type })) %}
  | "ALTER" if_exists %column column_mask
    {% node(([ifExists, column, mask]) => ({ kind: 'mask', ifExists, column, mask })) %}
  | "ALTER" if_exists %column "DROP" "MASKED"
    {% node(([ifExists, column]) => ({ kind: 'drop-mask', ifExists, column })) %}
  | "DROP" "COMPACT" "STORAGE"
    {% node(() => ({ kind: 'drop-compact-storage' })) %}
  | with_properties
    {% node(([properties]) => ({ kind: 'set-properties', properties })) %}

added_columns -> column_definition {% first %} | "(" column_definitions ")"

renaming  -> %name "TO" %name {% node(([from, to]) => ({ kind: 'renaming', from, to })) %}
renamings -> renaming {% first %} | renamings "AND" renaming {% append %}

with_properties -> "WITH" properties {% withContext(([properties], c) => checkedProperties(properties, c)) %}

property   -> %name "=" (%literal | %keywordValue | option_map) {% node(([name, value]) => ({ kind: 'property', name, value })) %}
properties -> property {% first %} | properties "AND" property {% append %}

option_map -> "{" option_entries:? "}"
  {% node(([entries = []], c) => ({ kind: 'option-map', entries: checkedOptionEntries(entries, c) })) %}

option_entry   -> %literal ":" %literal {% ([key, value]) => ({ key, value }) %}
option_entries -> option_entry {% first %} | option_entries "," option_entry {% append %}
