@lexer terminals

type ->
    %nativeType                  {% node(([name]) => ({ kind: 'native', name })) %}
  | "LIST" "<" type ">"          {% node(([element]) => ({ kind: 'list', element })) %}
  | "SET" "<" type ">"           {% node(([element]) => ({ kind: 'set', element })) %}
  | "MAP" "<" type "," type ">"  {% node(([key, value]) => ({ kind: 'map', key, value })) %}
  | "TUPLE" "<" types ">"        {% node(([elements]) => ({ kind: 'tuple', elements })) %}
  | type_name                    {% node(([name]) => ({ kind: 'udt', name })) %}
  | "VECTOR" "<" type "," %integer ">"
    {% node(([element, size], c) => ({ kind: 'vector', element, dimension: Number(checkedInteger(size, 32, c).text) })) %}
  | "FROZEN" "<" type ">"
    {% node(([type], c) => ({ kind: 'frozen', type: checkedFreezable(type, c) })) %}
  | %text
    {% node(([name], c) => ({ kind: 'custom', className: checkedClassName(name, c) })) %}

types -> type {% first %} | types "," type {% append %}

type_name ->
    %typeName            {% node(([name]) => ({ kind: 'name', name })) %}
  | %name "." %typeName  {% node(([keyspace, name]) => ({ kind: 'name', keyspace, name })) %}

argument_types -> "(" types:? ")" {% ([types = []]) => types %}

type_hint  -> "(" type ")" {% withContext(([type], { span }) => ({ kind: 'type-hint', type, span })) %}
type_hints -> type_hint {% first %} | type_hints type_hint {% append %}
