import { createHash } from 'node:crypto';
import type { Property } from '@cql-explain/grammar';
import type { SchemaChange } from '@cql-explain/values';
import { decodeUuid, quoteName } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import type { TermScope } from '../../terms/index.ts';
import { withTables } from '../build.ts';
import type { Keyspace, Schema, Table } from '../model.ts';
import type { OptionMap, Properties } from '../options/properties.ts';
import type { Datacenters } from '../options/replication.ts';

export interface DdlContext {
  /** The keyspace in use. */
  readonly keyspace: string | undefined;
  /**
   * The stock cluster that runs the statement. Without one, whatever depends on an installation is
   * taken on trust: datacenters, plugin classes, memtable names and the options of Cassandra 3.
   */
  readonly datacenters?: Datacenters;
  /** When a column is dropped, in microseconds. */
  readonly timestamp?: bigint;
  /** The id of a new table or view. By default it follows from the name. */
  readonly tableId?: string;
}

/** What one statement works on. */
export interface Step {
  readonly schema: Schema;
  readonly context: DdlContext;
  readonly offline: boolean;
  /** The keyspace that the statement is about, which may not exist. */
  readonly keyspaceName: string;
  readonly keyspace: Keyspace | undefined;
  warn(message: string): void;
}

/** The keyspace afterwards, which is undefined once dropped; or nothing, where IF [NOT] EXISTS held. */
export type Outcome = { readonly keyspace: Keyspace | undefined; readonly change: SchemaChange } | undefined;

export function termScope(step: Step, table: string): TermScope {
  return { schema: step.schema, keyspace: step.keyspaceName, table, variables: [] };
}

export function existingKeyspace(step: Step): Keyspace {
  if (!step.keyspace) throw invalid(`Keyspace '${step.keyspaceName}' doesn't exist`);
  return step.keyspace;
}

/** Nothing to do if the statement allowed for this case, and otherwise an error. */
export function skipOrRefuse(allowed: boolean, message: string): undefined {
  if (!allowed) throw invalid(message);
  return undefined;
}

export function tableOutcome(
  keyspace: Keyspace,
  change: 'CREATED' | 'UPDATED',
  table: Table,
  views: readonly Table[] = [],
): Outcome {
  return {
    keyspace: withTables(keyspace, [table, ...views]),
    change: { change, target: 'TABLE', keyspace: keyspace.name, name: table.name },
  };
}

export function propertiesOf(nodes: readonly Property[]): Properties {
  return new Map<string, string | OptionMap>(
    nodes.map(({ name, value }) => [
      name,
      value.kind === 'literal'
        ? value.text
        : new Map(value.entries.map((entry) => [entry.key.text, entry.value.text])),
    ]),
  );
}

export function firstRepeated(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}

export function qualified(keyspace: string, name: string): string {
  return `${quoteName(keyspace)}.${quoteName(name)}`;
}

/** A version 3 UUID of the name, as Cassandra gives its own tables. */
export function tableIdFromName(keyspace: string, name: string): string {
  const bytes = createHash('md5').update(keyspace).update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x30, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return decodeUuid(bytes);
}
