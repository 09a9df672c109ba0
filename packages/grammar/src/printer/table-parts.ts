import type * as ast from '../ast/index.ts';
import { clauses, guard, listClause } from './clauses.ts';
import { type PrintOptions, printExpressions, printTerm, printType } from './expressions.ts';
import { printName, printNames, quoteFunctionName, quoteName } from './names.ts';

export function printOptionMap({ entries }: ast.OptionMap, options: PrintOptions): string {
  const printed = entries.map(({ key, value }) => `${printTerm(key, options)}: ${printTerm(value, options)}`);
  return `{${printed.join(', ')}}`;
}

/** The WITH clause of any statement that has properties. */
export function printWith(
  {
    properties,
    clusteringOrder = [],
    compactStorage,
  }: Pick<ast.TableOptions, 'properties'> & Partial<ast.TableOptions>,
  options: PrintOptions,
): string {
  const order = clusteringOrder.map(
    ({ column, direction }) => `${quoteName(column)} ${direction.toUpperCase()}`,
  );
  const printed = properties.map(({ name, value }) => {
    return `${quoteName(name)} = ${value.kind === 'literal' ? printTerm(value, options) : printOptionMap(value, options)}`;
  });
  if (order.length > 0) printed.unshift(`CLUSTERING ORDER BY (${order.join(', ')})`);
  if (compactStorage) printed.unshift('COMPACT STORAGE');
  return listClause('WITH', printed, ' AND ');
}

export function printColumn(column: ast.ColumnDefinition, options: PrintOptions): string {
  const { name, type, mask } = column;
  return clauses(
    quoteName(name),
    printType(type),
    column.static && 'STATIC',
    mask && printMask(mask, options),
  );
}

function printMask(mask: ast.ColumnMask, options: PrintOptions): string {
  return `MASKED WITH ${printName(mask.function, quoteFunctionName)}(${printExpressions(mask.arguments, options)})`;
}

export function printPrimaryKey({ partitionKey, clustering }: ast.PrimaryKey): string {
  const partition = partitionKey.length === 1 ? printNames(partitionKey) : `(${printNames(partitionKey)})`;
  return `PRIMARY KEY (${[partition, ...clustering.map(quoteName)].join(', ')})`;
}

export function printRename(change: Extract<ast.TableChange, { kind: 'rename' }>): string {
  const renamings = change.renamings.map(({ from, to }) => `${quoteName(from)} TO ${quoteName(to)}`);
  return clauses('RENAME', guard(change), renamings.join(' AND '));
}

export function printTableChange(change: ast.TableChange, options: PrintOptions): string {
  const oneOrMore = (items: readonly string[]): string =>
    items.length === 1 ? items.join('') : `(${items.join(', ')})`;
  switch (change.kind) {
    case 'add':
      return clauses(
        'ADD',
        guard(change),
        oneOrMore(change.columns.map((column) => printColumn(column, options))),
      );
    case 'drop':
      return clauses(
        'DROP',
        guard(change),
        oneOrMore(change.columns.map(quoteName)),
        change.timestamp && `USING TIMESTAMP ${printTerm(change.timestamp, options)}`,
      );
    case 'rename':
      return printRename(change);
    case 'change-type':
      return `ALTER ${quoteName(change.column)} TYPE ${printType(change.type)}`;
    case 'mask':
      return clauses('ALTER', guard(change), quoteName(change.column), printMask(change.mask, options));
    case 'drop-mask':
      return clauses('ALTER', guard(change), quoteName(change.column), 'DROP MASKED');
    case 'drop-compact-storage':
      return 'DROP COMPACT STORAGE';
    case 'set-properties':
      return printWith(change, options);
  }
}
