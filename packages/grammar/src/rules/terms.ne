@lexer terminals

@{%
const arithmetic = node(([left, operator, right]) => ({ kind: 'arithmetic', operator, left, right }));
const list = node(([elements = []]) => ({ kind: 'list', elements }));
const set = node(([elements = []]) => ({ kind: 'set', elements }));
const map = node(([entries]) => ({ kind: 'map', entries }));
const tuple = node(([elements]) => ({ kind: 'tuple', elements }));
const call = node(([name, args = []]) => ({ kind: 'call', function: name, arguments: args }));
const cast = node(([operand, type]) => ({ kind: 'cast', operand, type }));
%}

term -> term_product | term ("+" | "-") term_product {% arithmetic %}

term_product -> signed_term | term_product ("*" | "/" | "%") signed_term {% arithmetic %}

signed_term -> hinted_term | "-" hinted_term {% node(([operand]) => ({ kind: 'negation', operand })) %}

hinted_term -> simple_term | type_hints simple_term {% applyPrefixes %}

simple_term ->
    %literal
  | null_literal
  | marker
  | tuple_term
  | "[" terms:? "]"                              {% list %}
  | "{" terms:? "}"                              {% set %}
  | "{" map_entries "}"                          {% map %}
  | "{" udt_fields "}"                           {% node(([fields]) => ({ kind: 'udt', fields })) %}
  | function_name "(" terms:? ")"                {% call %}
  | "CAST" "(" hinted_term "AS" %nativeType ")"  {% cast %}

terms -> term {% first %} | terms "," term {% append %}

tuple_term -> "(" terms ")" {% tuple %}

map_entry   -> term ":" term {% ([key, value]) => ({ key, value }) %}
map_entries -> map_entry {% first %} | map_entries "," map_entry {% append %}

udt_field  -> %name ":" term {% ([name, value]) => ({ name, value }) %}
udt_fields -> udt_field {% first %} | udt_fields "," udt_field {% append %}

null_literal -> "NULL" {% node(() => ({ kind: 'null' })) %}

marker ->
    "?"        {% node((_, c) => ({ kind: 'marker', index: c.nextMarkerIndex() })) %}
  | ":" %name  {% node(([name], c) => ({ kind: 'marker', index: c.nextMarkerIndex(), name })) %}

integer_value -> %integer | marker

function_name ->
    %functionName            {% node(([name]) => ({ kind: 'name', name })) %}
  | %name "." %functionName  {% node(([keyspace, name]) => ({ kind: 'name', keyspace, name })) %}
