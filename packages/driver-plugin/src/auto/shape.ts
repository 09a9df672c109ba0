const NAME_OR_LITERAL =
  /("(?:[^"]|"")*")|'(?:[^']|'')*'|\$\$.*?\$\$|\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|-?\b\d[\w.]*|\b(?:true|false)\b/gis;

/**
 * The same for statements that differ only in their literals, spacing or lengths of lists, and for batches
 * of the same kinds of statement. It does not parse, because on a slow cluster every statement comes here.
 */
export function shapeOf(texts: readonly string[]): string {
  const shapes = [...new Set(texts)].map((text) =>
    text
      .replace(NAME_OR_LITERAL, (_, quotedName: string | undefined) => quotedName ?? '?')
      .replace(/\s+/g, ' ')
      .replace(/\?(?: ?[,:] ?\?)+/g, '?')
      .trim(),
  );
  return [...new Set(shapes)].join(';');
}
