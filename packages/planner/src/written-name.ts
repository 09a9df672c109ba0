/** As Cassandra shows a name that a statement gave: unquoted, and with its keyspace only if it had one. */
export function writtenName({
  keyspace,
  name,
}: {
  readonly keyspace?: string | null;
  readonly name: string;
}): string {
  return keyspace ? `${keyspace}.${name}` : name;
}
