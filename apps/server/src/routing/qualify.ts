import { type QualifiedName, quoteName } from '@cql-explain/grammar';

/** Writes the keyspace before each table that lacks one, leaving the rest of the text as it is. */
export function qualify(cql: string, tables: readonly QualifiedName[], keyspace: string | undefined): string {
  if (keyspace === undefined) return cql;
  const starts = tables.filter((table) => table.keyspace === undefined).map((table) => table.span.start);
  const parts = [0, ...starts].map((start, index) => cql.slice(start, starts[index]));
  // A quoted name may touch the word before it, as in FROM"t".
  return parts.reduce(
    (text, part) => `${text}${part.startsWith('"') ? ' ' : ''}${quoteName(keyspace)}.${part}`,
  );
}
