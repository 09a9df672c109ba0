/** Joins the parts that are there with spaces. */
export function clauses(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

/** `WHERE a AND b`, or nothing where there are no items. */
export function listClause(keyword: string, items: readonly string[], separator: ', ' | ' AND '): string {
  return items.length === 0 ? '' : `${keyword} ${items.join(separator)}`;
}

/** The IF EXISTS or IF NOT EXISTS of a node that can have one. */
export function guard(node: { readonly ifExists?: boolean; readonly ifNotExists?: boolean }): string {
  return clauses(node.ifExists && 'IF EXISTS', node.ifNotExists && 'IF NOT EXISTS');
}
