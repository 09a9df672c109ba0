@lexer terminals

select ->
  "SELECT" ("JSON"):? ("DISTINCT"):? selection "FROM" qualified_name where
  ("GROUP" "BY" selectors):?
  ("ORDER" "BY" orderings):?
  ("PER" "PARTITION" "LIMIT" integer_value):?
  ("LIMIT" integer_value):?
  ("ALLOW" "FILTERING"):?
  {% node(([json, distinct, columns, table, where, groupBy = [], orderBy = [], perPartitionLimit, limit, filtering]) => ({
    kind: 'select',
    json: Boolean(json),
    distinct: Boolean(distinct),
    columns,
    table,
    where,
    groupBy,
    orderBy,
    perPartitionLimit,
    limit,
    allowFiltering: Boolean(filtering),
  })) %}

ordering -> %column ("ANN" "OF" term):? direction:?
  {% node(([column, annOf, direction = 'asc']) => ({ kind: 'ordering', column, annOf, direction })) %}

orderings -> ordering {% first %} | orderings "," ordering {% append %}

direction -> "ASC" | "DESC"
