import type { Connection } from '../../connection/index.ts';

/** Names as they are stored, without quotes. */
export interface SchemaNames {
  readonly keyspace: string | undefined;
  keyspaces(): Promise<string[]>;
  members(kind: MemberKind, keyspace: string): Promise<string[]>;
  columns(keyspace: string, table: string): Promise<string[]>;
}

export type MemberKind = 'table' | 'view' | 'index' | 'type';

const CATALOGS: Readonly<Record<MemberKind, string>> = {
  table: 'tables',
  view: 'views',
  index: 'indexes',
  type: 'types',
};

/** Asks the cluster each time, so that what another client has just made is there too. */
export function schemaNames(connection: Connection, signal: AbortSignal): SchemaNames {
  async function read(column: string, catalog: string, ...key: string[]): Promise<string[]> {
    const where = ['', ' WHERE keyspace_name = ?', ' WHERE keyspace_name = ? AND table_name = ?'][key.length];
    const values = key.map((name) => Buffer.from(name));
    const { rows } = await connection.execute(`SELECT ${column} FROM system_schema.${catalog}${where}`, {
      values,
      signal,
    });
    return rows.map(([name]) => String(name));
  }
  return {
    keyspace: connection.keyspace,
    keyspaces: () => read('keyspace_name', 'keyspaces'),
    members: (kind, keyspace) => read(`${kind}_name`, CATALOGS[kind], keyspace),
    columns: (keyspace, table) => read('column_name', 'columns', keyspace, table),
  };
}
