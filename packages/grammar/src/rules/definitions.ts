// Sorts the parts of table definitions and WITH clauses, which may come in any order.
import type * as ast from '../ast/index.ts';
import type { Context } from './actions.ts';

type TableElement = ast.ColumnDefinition | ast.PrimaryKey;
type TableOption = ast.Property | readonly ast.ClusteringOrder[] | 'compact storage';

export function tableElements(
  groups: readonly (readonly TableElement[] | undefined)[],
): Pick<ast.CreateTableStatement, 'columns' | 'primaryKeys'> {
  const elements = groups.flatMap((group) => group ?? []);
  return {
    columns: elements.filter((element) => element.kind === 'column-definition'),
    primaryKeys: elements.filter((element) => element.kind === 'primary-key'),
  };
}

export function tableOptions(
  options: readonly TableOption[] | undefined,
  context: Context,
): ast.TableOptions {
  const nodes = (options ?? []).filter((option) => option !== 'compact storage').flat();
  const properties = nodes.filter((option) => option.kind === 'property');
  return {
    properties: checkedProperties(properties, context),
    clusteringOrder: nodes.filter((option) => option.kind === 'clustering-order'),
    compactStorage: options?.includes('compact storage') ?? false,
  };
}

export function viewOptions(options: readonly TableOption[] | undefined, context: Context): ast.TableOptions {
  const sorted = tableOptions(options, context);
  return sorted.compactStorage ? context.refuse('a materialized view cannot have COMPACT STORAGE') : sorted;
}

export function checkedProperties(
  properties: readonly ast.Property[],
  context: Context,
): readonly ast.Property[] {
  refuseRepeats(properties, (property) => property.name, context);
  return properties;
}

export function checkedOptionEntries(
  entries: ast.OptionMap['entries'],
  context: Context,
): ast.OptionMap['entries'] {
  const keys = entries.map((entry) => entry.key);
  refuseRepeats(keys, (key) => key.text, context);
  return entries;
}

function refuseRepeats<Node extends ast.SyntaxNode>(
  nodes: readonly Node[],
  nameOf: (node: Node) => string,
  { refuse }: Context,
): void {
  const seen = new Set<string>();
  for (const node of nodes) {
    const name = nameOf(node);
    if (seen.has(name)) refuse(`Multiple definitions for property '${name}'`, node.span);
    seen.add(name);
  }
}
