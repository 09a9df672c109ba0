import type { ExplainableStatement, SchemaStatement, TruncateStatement } from '@cql-explain/grammar';
import { callsOf } from '@cql-explain/grammar/internal';
import {
  applyDdl,
  type Keyspace,
  keyspaceOfDdl,
  type Schema,
  type Table,
} from '@cql-explain/planner/internal';

interface Entry {
  /** All of the keyspace but its tables. */
  shell: Keyspace;
  readonly tables: Map<string, Table>;
  /** The table of each index. */
  readonly indexOwners: Map<string, string>;
  /** The views of each table. */
  readonly views: Map<string, Set<string>>;
}

/**
 * A schema that changes in place. The planner copies whatever schema it changes, so it is handed only
 * the tables that a statement can touch, and a statement costs the same however many others there are.
 */
export class SchemaStore {
  readonly #entries = new Map<string, Entry>();
  /** The planner and the advice remember their work by schema, so the same part must be the same object. */
  readonly #parts = new Map<string, Schema>();

  get keyspaceNames(): string[] {
    return [...this.#entries.keys()];
  }

  has(keyspace: string): boolean {
    return this.#entries.has(keyspace);
  }

  tablesOf(keyspace: string): ReadonlyMap<string, Table> {
    return this.#entries.get(keyspace)?.tables ?? new Map();
  }

  /** Whether a table, view or index has this name. */
  holds(keyspace: string, name: string): boolean {
    const entry = this.#entries.get(keyspace);
    return entry !== undefined && (entry.tables.has(name) || entry.indexOwners.has(name));
  }

  add(keyspace: Keyspace): void {
    this.#replace(keyspace.name, undefined, keyspace);
  }

  /** Throws the StatementError with which Cassandra would refuse it. */
  apply(statement: SchemaStatement, current: string | undefined): void {
    const name = keyspaceOfDdl(statement, current);
    const before = this.#part(name, namesTouchedBy(statement));
    const keyspaces = new Map(before ? [[name, before]] : []);
    const { schema } = applyDdl({ keyspaces }, statement, { keyspace: current });
    this.#replace(name, before, schema.keyspaces.get(name));
  }

  /** All that planning this statement can look at. */
  partFor(statement: ExplainableStatement | TruncateStatement, current: string | undefined): Schema {
    const wanted = new Map<string, Set<string>>();
    for (const { table } of statement.kind === 'batch' ? statement.statements : [statement]) {
      const keyspace = table.keyspace ?? current;
      if (keyspace !== undefined) wanted.set(keyspace, (wanted.get(keyspace) ?? new Set()).add(table.name));
    }
    for (const {
      function: { keyspace },
    } of callsOf(statement)) {
      if (keyspace !== undefined && !wanted.has(keyspace)) wanted.set(keyspace, new Set());
    }
    const names = [...wanted].map(([keyspace, tables]) => [keyspace, [...tables]] as const);
    const key = JSON.stringify(names);
    const part = this.#parts.get(key) ?? {
      keyspaces: new Map(
        names.flatMap(([name, tables]) => {
          const keyspace = this.#part(name, tables);
          return keyspace ? [[name, keyspace] as const] : [];
        }),
      ),
    };
    this.#parts.set(key, part);
    return part;
  }

  /** The keyspace with only the named tables or indexes' tables, their base tables, and the views of those. */
  #part(keyspace: string, names: readonly string[] | 'all'): Keyspace | undefined {
    const entry = this.#entries.get(keyspace);
    if (!entry) return undefined;
    if (names === 'all') return { ...entry.shell, tables: new Map(entry.tables) };
    const tables = names
      .flatMap((name) => [name, entry.indexOwners.get(name) ?? name])
      .map((name) => entry.tables.get(name)?.view?.baseTable ?? name)
      .flatMap((name) => [name, ...(entry.views.get(name) ?? [])])
      .flatMap((name) => entry.tables.get(name) ?? []);
    return { ...entry.shell, tables: new Map(tables.map((table) => [table.name, table])) };
  }

  #replace(name: string, before: Keyspace | undefined, after: Keyspace | undefined): void {
    this.#parts.clear();
    if (!after) {
      this.#entries.delete(name);
      return;
    }
    const shell = { ...after, tables: new Map() };
    const entry = this.#entries.get(name) ?? {
      shell,
      tables: new Map(),
      indexOwners: new Map(),
      views: new Map(),
    };
    entry.shell = shell;
    this.#entries.set(name, entry);
    for (const table of before?.tables.values() ?? []) {
      entry.tables.delete(table.name);
      for (const index of table.indexes) entry.indexOwners.delete(index.name);
      if (table.view) entry.views.get(table.view.baseTable)?.delete(table.name);
    }
    for (const table of after.tables.values()) {
      entry.tables.set(table.name, table);
      for (const index of table.indexes) entry.indexOwners.set(index.name, table.name);
      const base = table.view?.baseTable;
      if (base !== undefined) entry.views.set(base, (entry.views.get(base) ?? new Set()).add(table.name));
    }
  }
}

function namesTouchedBy(statement: SchemaStatement): readonly string[] | 'all' {
  switch (statement.kind) {
    case 'alter-type':
    case 'drop-type':
    case 'drop-function':
    case 'drop-aggregate':
      return 'all';
    case 'create-index': {
      const { name, table, targets } = statement;
      return [table.name, name ?? [table.name, ...targets.map(({ column }) => column), 'idx'].join('_')];
    }
    case 'drop-index':
      return [statement.index.name];
    default:
      return [
        ...('table' in statement ? [statement.table.name] : []),
        ...('view' in statement ? [statement.view.name] : []),
      ];
  }
}
