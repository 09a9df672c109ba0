const RESERVED: ReadonlySet<string> = new Set(
  `add allow alter and apply asc authorize batch begin by columnfamily create delete desc describe
  drop entries execute from full grant if in index infinity insert into is keyspace limit
  materialized modify nan norecursive not null of on or order primary rename revoke schema select
  set table to token truncate unlogged update use using view where with`.split(/\s+/),
);

/** As Cassandra prints a name in DESCRIBE and in messages. For CQL that must parse, use the grammar's. */
export function quoteName(name: string): string {
  return /^[a-z][a-z0-9_]*$/.test(name) && !RESERVED.has(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
