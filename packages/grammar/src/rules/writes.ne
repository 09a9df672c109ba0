@lexer terminals

write -> insert | update | delete

insert -> "INSERT" "INTO" qualified_name insert_row if_not_exists using:?
  {% node(([table, row, ifNotExists, using]) => ({ kind: 'insert', table, row, ifNotExists, ...using })) %}

insert_row ->
    "(" columns ")" "VALUES" "(" terms ")"
    {% node(([columns, values]) => ({ kind: 'values', columns, values })) %}
  | "JSON" (%stringLiteral | marker) ("DEFAULT" ("NULL" | "UNSET")):?
    {% node(([json, omitted = 'null']) => ({ kind: 'json', json, omitted })) %}

update -> "UPDATE" qualified_name using:? "SET" assignments "WHERE" relations write_condition
  {% node(([table, using, assignments, where, condition], c) => {
    checkAssignments(assignments, c);
    return { kind: 'update', table, ...using, assignments, where, ...condition };
  }) %}

delete -> "DELETE" column_paths:? "FROM" qualified_name ("USING" "TIMESTAMP" integer_value):? "WHERE" relations write_condition
  {% node(([targets = [], table, timestamp, where, condition]) => ({ kind: 'delete', targets, table, timestamp, where, ...condition })) %}

batch -> "BEGIN" ("UNLOGGED" | "COUNTER"):? "BATCH" using:? batch_writes "APPLY" "BATCH"
  {% node(([type = 'logged', using, statements]) => ({ kind: 'batch', type, ...using, statements })) %}

batch_writes -> null {% none %} | batch_writes write ";":? {% append %}

using -> "USING" using_option | using "AND" using_option {% ([earlier, later]) => ({ ...earlier, ...later }) %}

using_option ->
    "TIMESTAMP" integer_value  {% ([timestamp]) => ({ timestamp }) %}
  | "TTL" integer_value        {% ([ttl]) => ({ ttl }) %}

column_path  -> whole_column | column_part
column_paths -> column_path {% first %} | column_paths "," column_path {% append %}

whole_column -> %column {% node(([column]) => ({ kind: 'column', column })) %}

column_part ->
    %column "[" term "]"  {% node(([column, key]) => ({ kind: 'element', column, key })) %}
  | %column "." %name     {% node(([column, field]) => ({ kind: 'field', column, field })) %}

assignment ->
    column_path "=" term          {% node(([target, value]) => ({ kind: 'set', target, value })) %}
  | %column "+=" term             {% node(([column, value]) => ({ kind: 'add', column, value })) %}
  | %column "-=" term             {% node(([column, value]) => ({ kind: 'subtract', column, value })) %}
  | %column "=" %column "+" term  {% node(([a, b, value], c) => selfAssignment('add', [a, b], value, c)) %}
  | %column "=" %column "-" term  {% node(([a, b, value], c) => selfAssignment('subtract', [a, b], value, c)) %}
  | %column "=" %column %integer  {% node(([a, b, value], c) => selfAssignment('add', [a, b], value, c)) %}
  | %column "=" term "+" %column  {% node(([a, value, b], c) => selfAssignment('prepend', [a, b], value, c)) %}

assignments -> assignment {% first %} | assignments "," assignment {% append %}

write_condition ->
    null             {% () => ({ ifExists: false, conditions: [] }) %}
  | "IF" "EXISTS"    {% () => ({ ifExists: true, conditions: [] }) %}
  | "IF" conditions  {% ([conditions]) => ({ ifExists: false, conditions }) %}

condition ->
    column_path comparison term  {% node(([target, operator, value]) => ({ kind: 'comparison', target, operator, value })) %}
  | whole_column contains term   {% node(([target, operator, value]) => ({ kind: 'comparison', target, operator, value })) %}
  | column_path "IN" in_values   {% node(([target, values]) => ({ kind: 'in', target, values })) %}

conditions -> condition {% first %} | conditions "AND" condition {% append %}
