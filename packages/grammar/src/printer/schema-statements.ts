import type * as ast from '../ast/index.ts';
import { clauses, guard } from './clauses.ts';
import { printSelection, printWhere } from './data-statements.ts';
import { type PrintOptions, printTerm, printType, printTypes } from './expressions.ts';
import { printName, quoteFunctionName, quoteName, quoteString, quoteTypeName } from './names.ts';
import { printColumn, printPrimaryKey, printRename, printTableChange, printWith } from './table-parts.ts';

export function printSchemaStatement(node: ast.SchemaStatement, options: PrintOptions): string {
  const verb = node.kind.replace('-', ' ').replace('view', 'materialized view').toUpperCase();
  const head = clauses(
    verb.replace(' ', 'orReplace' in node && node.orReplace ? ' OR REPLACE ' : ' '),
    guard(node),
  );
  switch (node.kind) {
    case 'create-keyspace':
    case 'alter-keyspace':
      return clauses(head, quoteName(node.keyspace), printWith(node, options));
    case 'drop-keyspace':
      return clauses(head, quoteName(node.keyspace));
    case 'create-table': {
      const columns = node.columns.map((column) => printColumn(column, options));
      const elements = columns.concat(node.primaryKeys.map(printPrimaryKey));
      return clauses(head, printName(node.table), `(${elements.join(', ')})`, printWith(node, options));
    }
    case 'alter-table':
      return clauses(head, printName(node.table), printTableChange(node.change, options));
    case 'drop-table':
      return clauses(head, printName(node.table));
    case 'create-view':
      return clauses(
        head,
        `${printName(node.view)} AS SELECT ${printSelection(node.columns, options)} FROM ${printName(node.table)}`,
        printWhere(node.where, options),
        printPrimaryKey(node.primaryKey),
        printWith(node, options),
      );
    case 'alter-view':
      return clauses(head, printName(node.view), printWith(node, options));
    case 'drop-view':
      return clauses(head, printName(node.view));
    case 'create-index':
      return printCreateIndex(node, options);
    case 'drop-index':
      return clauses(head, printName(node.index));
    case 'create-type':
      return clauses(head, printName(node.type, quoteTypeName), `(${printTypedNames(node.fields)})`);
    case 'alter-type':
      return clauses(head, printName(node.type, quoteTypeName), printTypeChange(node.change));
    case 'drop-type':
      return clauses(head, printName(node.type, quoteTypeName));
    case 'create-function':
      return clauses(
        head,
        `${printName(node.function, quoteFunctionName)}(${printTypedNames(node.parameters)})`,
        `${node.calledOnNullInput ? 'CALLED' : 'RETURNS NULL'} ON NULL INPUT RETURNS ${printType(node.returns)}`,
        `LANGUAGE ${node.language} AS ${options.redact ? '?' : quoteString(node.body)}`,
      );
    case 'create-aggregate':
      return clauses(
        head,
        printSignature(node),
        `SFUNC ${quoteFunctionName(node.stateFunction)} STYPE ${printType(node.stateType)}`,
        node.finalFunction !== undefined && `FINALFUNC ${quoteFunctionName(node.finalFunction)}`,
        node.initialCondition && `INITCOND ${printTerm(node.initialCondition, options)}`,
      );
    case 'drop-function':
    case 'drop-aggregate':
      return clauses(head, printSignature(node));
    case 'create-trigger':
      return clauses(
        head,
        quoteName(node.name),
        `ON ${printName(node.table)} USING ${quoteString(node.className)}`,
      );
    case 'drop-trigger':
      return clauses(head, quoteName(node.name), `ON ${printName(node.table)}`);
  }
}

export function printSignature(node: Pick<ast.DropFunctionStatement, 'function' | 'argumentTypes'>): string {
  const name = printName(node.function, quoteFunctionName);
  return node.argumentTypes ? `${name}(${printTypes(node.argumentTypes)})` : name;
}

function printCreateIndex(index: ast.CreateIndexStatement, options: PrintOptions): string {
  const targets = index.targets.map(({ column, part }) =>
    part ? `${part.toUpperCase()}(${quoteName(column)})` : quoteName(column),
  );
  return clauses(
    index.custom ? 'CREATE CUSTOM INDEX' : 'CREATE INDEX',
    guard(index),
    index.name !== undefined && quoteName(index.name),
    `ON ${printName(index.table)} (${targets.join(', ')})`,
    index.using !== undefined && `USING ${quoteString(index.using)}`,
    printWith(index, options),
  );
}

function printTypedNames(names: readonly ast.TypedName[]): string {
  return names.map(({ name, type }) => `${quoteName(name)} ${printType(type)}`).join(', ');
}

function printTypeChange(change: ast.TypeChange): string {
  switch (change.kind) {
    case 'add':
      return clauses('ADD', guard(change), printTypedNames([change.field]));
    case 'rename':
      return printRename(change);
    case 'change-type':
      return `ALTER ${quoteName(change.field)} TYPE ${printType(change.type)}`;
  }
}
