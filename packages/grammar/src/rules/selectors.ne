@lexer terminals

@{%
const field = node(([target, name]) => ({ kind: 'field', target, field: name }));
const element = node(([target, key]) => ({ kind: 'element', target, key }));
const slice = node(([target, bounds]) => ({ kind: 'slice', target, ...bounds }));
%}

selection -> "*" | result_columns

result_column  -> selector ("AS" %name):? {% node(([selector, alias]) => ({ kind: 'result-column', selector, alias })) %}
result_columns -> result_column {% first %} | result_columns "," result_column {% append %}

selector -> selector_product | selector ("+" | "-") selector_product {% arithmetic %}

selector_product -> signed_selector | selector_product ("*" | "/" | "%") signed_selector {% arithmetic %}

signed_selector -> selector_path | minuses selector_path {% applyPrefixes %}

minus   -> "-" {% withContext((_, { span }) => ({ kind: 'negation', span })) %}
minuses -> minus {% first %} | minuses minus {% append %}

selector_path ->
    simple_selector
  | type_hints simple_selector          {% applyPrefixes %}
  | selector_path "." %name             {% field %}
  | selector_path "[" term "]"          {% element %}
  | selector_path "[" slice_bounds "]"  {% slice %}

cell_path ->
    column_selector
  | cell_path "." %name             {% field %}
  | cell_path "[" term "]"          {% element %}
  | cell_path "[" slice_bounds "]"  {% slice %}

slice_bounds ->
    term ".." term:?  {% ([from, to]) => ({ from, to }) %}
  | ".." term         {% ([to]) => ({ to }) %}

simple_selector ->
    column_selector
  | %literal
  | null_literal
  | marker
  | %tupleStart selectors ")"                 {% tuple %}
  | "[" selectors:? "]"                       {% list %}
  | "{" selectors:? "}"                       {% set %}
  | "{" selector_entries "}"                  {% map %}
  | function_name "(" selectors:? ")"         {% call %}
  | "CAST" "(" selector "AS" %nativeType ")"  {% cast %}
  | "COUNT" "(" "*" ")"                       {% node(() => ({ kind: 'count-rows' })) %}
  | ("WRITETIME" | "MAXWRITETIME" | "TTL") "(" cell_path ")"
    {% node(([property, target]) => ({ kind: 'cell-metadata', property, target })) %}

column_selector -> %name {% node(([name]) => ({ kind: 'column', name })) %}

selectors -> selector {% first %} | selectors "," selector {% append %}

selector_entry   -> selector ":" selector {% ([key, value]) => ({ key, value }) %}
selector_entries -> selector_entry {% first %} | selector_entries "," selector_entry {% append %}
