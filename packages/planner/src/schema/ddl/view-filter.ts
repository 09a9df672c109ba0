import { CqlSyntaxError, printRelation, quoteName, type Relation } from '@cql-explain/grammar';
import { parseRelations } from '@cql-explain/grammar/internal';
import type { Table } from '../model.ts';

/** The WHERE clause of a materialized view; none for a table. */
export function viewRelations({ view, partitionKey, clustering }: Table): readonly Relation[] {
  if (!view) return [];
  try {
    return parseRelations(view.where);
  } catch (error) {
    if (!(error instanceof CqlSyntaxError)) throw error;
    // Cassandra stores a quote inside a string unescaped. What is still known is that the key is not null.
    const key = [...partitionKey, ...clustering];
    return parseRelations(key.map(({ name }) => `${quoteName(name)} IS NOT NULL`).join(' AND '));
  }
}

export function whereText(relations: readonly Relation[]): string {
  return relations.map((relation) => printRelation(relation)).join(' AND ');
}

export function renameInView(view: Table, names: ReadonlyMap<string, string>): Table {
  const rename = (name: string): string => names.get(name) ?? name;
  const relations = viewRelations(view).map((relation): Relation => {
    if ('column' in relation) return { ...relation, column: rename(relation.column) };
    return 'columns' in relation ? { ...relation, columns: relation.columns.map(rename) } : relation;
  });
  return { ...view, view: view.view && { ...view.view, where: whereText(relations) } };
}
