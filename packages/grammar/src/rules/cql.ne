# The grammar of CQL. `npm run generate` compiles it to cql.generated.ts.
#
# "WORD" and "+" match a keyword or a symbol, and %x a class of tokens from parser/terminals.ts.
# An action receives the values of its rule's other symbols: keywords and symbols are left out, and
# an absent `x:?` is undefined. A rule or a group without an action has the value of its only part,
# or the array of its parts, or, where it has none, its keywords in lower case.
#
# Write lists with left recursion, `first` and `append`. Never use `:*` or `:+`.
# Every file repeats the @lexer line: without it, nearley splits keywords into letters.

@preprocessor typescript
@lexer terminals

@{%
import { append, applyPrefixes, first, node, none, withContext } from './actions.ts';
import { checkedOptionEntries, checkedProperties, tableElements, tableOptions, viewOptions } from './definitions.ts';
import { checkedMbeanName, checkedPermissions, mergeRoleOptions } from './role-checks.ts';
import { checkedClassName, checkedFreezable, checkedInteger } from './type-checks.ts';
import { checkAssignments, selfAssignment } from './write-checks.ts';

// nearley asks for a lexer here, but only needs `has`: parser/recognize.ts supplies the tokens.
const terminals: NearleyLexer = {
  has: () => true,
  next: () => undefined,
  reset: () => {},
  save: () => ({}),
  formatError: () => '',
};
%}

any_statement      -> (cassandra_statement | explain) statement_end  {% id %}
cassandra_only     -> cassandra_statement statement_end              {% id %}
explain_grant_only -> explain_grant statement_end                    {% id %}
type_only          -> type %end
term_only          -> term %end
relations_only     -> relations %end

statement_end -> semicolons:? %end
semicolons    -> ";" | semicolons ";"

cassandra_statement -> explainable | table_statement | schema_statement | describe | role_statement
explainable         -> select | write | batch

qualified_name ->
    %name            {% node(([name]) => ({ kind: 'name', name })) %}
  | %name "." %name  {% node(([keyspace, name]) => ({ kind: 'name', keyspace, name })) %}

if_exists     -> null {% () => false %} | "IF" "EXISTS"       {% () => true %}
if_not_exists -> null {% () => false %} | "IF" "NOT" "EXISTS" {% () => true %}

names   -> %name   {% first %} | names "," %name     {% append %}
columns -> %column {% first %} | columns "," %column {% append %}

@include "types.ne"
@include "terms.ne"
@include "selectors.ne"
@include "relations.ne"
@include "select.ne"
@include "writes.ne"
@include "tables.ne"
@include "schema.ne"
@include "describe.ne"
@include "roles.ne"
@include "explain.ne"
