/** Cassandra's refusals quote the offending condition. */
export function withoutLiterals(message: string): string {
  return message.replace(
    /'(?:[^']|'')*'|\$\$.*?\$\$|\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|-?\b\d[\w.]*|\b(?:true|false)\b/gis,
    '?',
  );
}
