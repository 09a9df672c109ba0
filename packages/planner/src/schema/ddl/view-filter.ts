import { parseRelations, printRelation, type Relation } from '@cql-explain/grammar';
import type { Table } from '../model.ts';

/** The WHERE clause of a materialized view; none for a table. */
export function viewRelations(view: Table): readonly Relation[] {
  return view.view ? parseRelations(view.view.where) : [];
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
