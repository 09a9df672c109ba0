@lexer terminals

@{%
const bareOption = (name: string) => node(() => ({ kind: 'written-option', name }));
%}

explain ->
    "EXPLAIN" analyze_word:? verbose_word:? explainable
    {% node(([analyze, verbose, statement]) => ({ kind: 'written-explain', options: [analyze, verbose].filter(Boolean), statement })) %}
  | "EXPLAIN" "(" explain_options ")" explainable
    {% node(([options, statement]) => ({ kind: 'written-explain', options, statement })) %}

analyze_word -> "ANALYZE" {% bareOption('ANALYZE') %}
verbose_word -> "VERBOSE" {% bareOption('VERBOSE') %}

# Any word passes here, so that parser/explain-options.ts can say what is wrong with it.
explain_option  -> %optionName (%optionWord | %literal):? {% node(([name, value]) => ({ kind: 'written-option', name, value })) %}
explain_options -> explain_option {% first %} | explain_options "," explain_option {% append %}

explain_grant ->
    "GRANT" explain_right "TO" %role       {% node(([analyze, grantee]) => ({ kind: 'grant-explain', analyze, grantee })) %}
  | "REVOKE" explain_right "FROM" %role    {% node(([analyze, grantee]) => ({ kind: 'revoke-explain', analyze, grantee })) %}
  | "LIST" explain_right ("OF" %role):?    {% node(([analyze, of]) => ({ kind: 'list-explain-grants', analyze, of })) %}

explain_right -> "EXECUTE" "ON" "EXPLAIN" ("ANALYZE"):? {% ([analyze]) => Boolean(analyze) %}
