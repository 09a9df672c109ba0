import type * as ast from '../ast/index.ts';
import { clauses, guard, listClause } from './clauses.ts';
import {
  type PrintOptions,
  printExpressions,
  printIn,
  printRelation,
  printSelector,
  printTerm,
} from './expressions.ts';
import { printName, printNames, quoteName } from './names.ts';

export function printDataStatement(statement: ast.ExplainableStatement, options: PrintOptions): string {
  switch (statement.kind) {
    case 'select':
      return printSelect(statement, options);
    case 'insert':
      return clauses(
        `INSERT INTO ${printName(statement.table)}`,
        printRow(statement.row, options),
        guard(statement),
        printUsing(statement, options),
      );
    case 'update':
      return clauses(
        `UPDATE ${printName(statement.table)}`,
        printUsing(statement, options),
        listClause(
          'SET',
          statement.assignments.map((assignment) => printAssignment(assignment, options)),
          ', ',
        ),
        printWhere(statement.where, options),
        printConditions(statement, options),
      );
    case 'delete':
      return clauses(
        'DELETE',
        statement.targets.map((target) => printPath(target, options)).join(', '),
        `FROM ${printName(statement.table)}`,
        printUsing(statement, options),
        printWhere(statement.where, options),
        printConditions(statement, options),
      );
    case 'batch':
      return clauses(
        statement.type === 'logged' ? 'BEGIN BATCH' : `BEGIN ${statement.type.toUpperCase()} BATCH`,
        printUsing(statement, options),
        statement.statements.map((write) => `${printDataStatement(write, options)};`).join(' '),
        'APPLY BATCH',
      );
  }
}

function printSelect(select: ast.SelectStatement, options: PrintOptions): string {
  const orderings = select.orderBy.map(({ column, annOf, direction }) =>
    clauses(
      quoteName(column),
      annOf && `ANN OF ${printTerm(annOf, options)}`,
      direction === 'desc' && 'DESC',
    ),
  );
  return clauses(
    'SELECT',
    select.json && 'JSON',
    select.distinct && 'DISTINCT',
    printSelection(select.columns, options),
    `FROM ${printName(select.table)}`,
    printWhere(select.where, options),
    select.groupBy.length > 0 && `GROUP BY ${printExpressions(select.groupBy, options)}`,
    listClause('ORDER BY', orderings, ', '),
    select.perPartitionLimit && `PER PARTITION LIMIT ${printTerm(select.perPartitionLimit, options)}`,
    select.limit && `LIMIT ${printTerm(select.limit, options)}`,
    select.allowFiltering && 'ALLOW FILTERING',
  );
}

export function printSelection(columns: ast.SelectStatement['columns'], options: PrintOptions): string {
  if (columns === '*') return '*';
  const printed = columns.map(({ selector, alias }) =>
    clauses(printSelector(selector, options), alias !== undefined && `AS ${quoteName(alias)}`),
  );
  // In first place, these two names could be taken for the keywords.
  return printed.join(', ').replace(/^(json|distinct)\b/, '"$1"');
}

export function printWhere(where: readonly ast.Relation[], options: PrintOptions): string {
  const relations = where.map((relation) => printRelation(relation, options));
  return listClause('WHERE', relations, ' AND ');
}

function printRow(row: ast.InsertStatement['row'], options: PrintOptions): string {
  if (row.kind === 'values')
    return `(${printNames(row.columns)}) VALUES (${printExpressions(row.values, options)})`;
  return clauses(`JSON ${printTerm(row.json, options)}`, row.omitted === 'unset' && 'DEFAULT UNSET');
}

function printUsing({ timestamp, ttl }: ast.UsingOptions, options: PrintOptions): string {
  const parts = [
    ...(timestamp ? [`TIMESTAMP ${printTerm(timestamp, options)}`] : []),
    ...(ttl ? [`TTL ${printTerm(ttl, options)}`] : []),
  ];
  // Bound values go by position, so two markers keep their order.
  if (timestamp?.kind === 'marker' && ttl?.kind === 'marker' && ttl.index < timestamp.index) parts.reverse();
  return listClause('USING', parts, ' AND ');
}

function printPath(path: ast.ColumnPath, options: PrintOptions): string {
  const column = quoteName(path.column);
  if (path.kind === 'column') return column;
  return path.kind === 'field'
    ? `${column}.${quoteName(path.field)}`
    : `${column}[${printTerm(path.key, options)}]`;
}

function printAssignment(assignment: ast.Assignment, options: PrintOptions): string {
  const value = printTerm(assignment.value, options);
  if (assignment.kind === 'set') return `${printPath(assignment.target, options)} = ${value}`;
  const column = quoteName(assignment.column);
  if (assignment.kind === 'prepend') return `${column} = ${value} + ${column}`;
  return `${column} = ${column} ${assignment.kind === 'add' ? '+' : '-'} ${value}`;
}

function printConditions(write: ast.UpdateStatement | ast.DeleteStatement, options: PrintOptions): string {
  const conditions = write.conditions.map((condition) =>
    clauses(
      printPath(condition.target, options),
      condition.kind === 'in'
        ? printIn(condition.values, options)
        : `${condition.operator.toUpperCase()} ${printTerm(condition.value, options)}`,
    ),
  );
  return guard(write) || listClause('IF', conditions, ' AND ');
}
