@lexer terminals

@{%
const values = node(([elements = []]) => ({ kind: 'values', elements }));
%}

where -> null {% none %} | "WHERE" relations

relations -> where_part {% first %} | relations "AND" where_part {% append %}

where_part ->
    relation
  | "expr(" index_name "," term ")" {% node(([index, value]) => ({ kind: 'index-expression', index, value })) %}

index_name -> %name {% node(([name]) => ({ kind: 'name', name })) %}

relation ->
    "(" relation ")"
  | %column (comparison | contains | "LIKE") term
    {% node(([column, operator, value]) => ({ kind: 'column', column, operator, value })) %}
  | %column "IN" in_values
    {% node(([column, values]) => ({ kind: 'in', column, values })) %}
  | %column "IS" "NOT" "NULL"
    {% node(([column]) => ({ kind: 'is-not-null', column })) %}
  | %column "[" term "]" comparison term
    {% node(([column, key, operator, value]) => ({ kind: 'element', column, key, operator, value })) %}
  | "TOKEN" "(" columns ")" comparison term
    {% node(([columns, operator, value]) => ({ kind: 'token', columns, operator, value })) %}
  | "(" columns ")" comparison (tuple_term | marker)
    {% node(([columns, operator, value]) => ({ kind: 'tuple', columns, operator, value })) %}
  | "(" columns ")" "IN" tuple_in_values
    {% node(([columns, values]) => ({ kind: 'tuple-in', columns, values })) %}

comparison -> "=" | "!=" | "<" | "<=" | ">" | ">="
contains   -> "CONTAINS" | "CONTAINS" "KEY"

in_values       -> marker | "(" terms:? ")" {% values %}
tuple_in_values -> marker | "(" (tuple_terms | markers):? ")" {% values %}

tuple_terms -> tuple_term {% first %} | tuple_terms "," tuple_term {% append %}
markers     -> marker     {% first %} | markers "," marker         {% append %}
