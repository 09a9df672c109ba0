import type { Thresholds } from '@cql-explain/advice';
import type { ClusterFacts } from '@cql-explain/advice/internal';
import type { Keyspace, Table } from '@cql-explain/planner/internal';
import { typeToCql } from '@cql-explain/values/internal';
import type { Caller } from '../api.ts';
import { CassandraSettingsStore } from '../cluster/cassandra-settings.ts';
import { Catalog } from '../cluster/catalog.ts';

/** A cluster's schema, read a keyspace at a time. */
export interface LiveSchema {
  readonly facts: ClusterFacts;
  readonly thresholds: Partial<Thresholds> | undefined;
  load(keyspace: string): Promise<Keyspace | undefined>;
  /** Whether the cluster has this table, with the same columns and indexes. Its keyspace must be loaded. */
  has(table: Table): boolean;
}

export async function liveSchema({
  session,
  identity,
}: Pick<Caller, 'session' | 'identity'>): Promise<LiveSchema> {
  const catalog = new Catalog();
  const { releaseVersion, ring } = await catalog.view(session, []);
  const own = await new CassandraSettingsStore().read(session, identity);
  const loaded = new Map<string, Keyspace | undefined>();
  return {
    facts: {
      majorVersion: Number.parseInt(releaseVersion ?? '', 10) || undefined,
      nodes: ring.nodes.length,
      sasiEnabled: own?.sasiEnabled,
    },
    thresholds: own?.thresholds,
    async load(name: string): Promise<Keyspace | undefined> {
      loaded.set(name, (await catalog.view(session, [name])).schema.keyspaces.get(name));
      return loaded.get(name);
    },
    has(table: Table): boolean {
      const theirs = loaded.get(table.keyspace)?.tables.get(table.name);
      return theirs === table || (theirs !== undefined && outline(theirs) === outline(table));
    },
  };
}

function outline({ columns, indexes }: Table): string {
  return JSON.stringify([
    [...columns.values()].map(({ name, kind, type, descending }) => [
      name,
      kind,
      typeToCql(type),
      descending,
    ]),
    indexes.map(({ column, kind, target }) => `${column} ${kind} ${target}`).sort(),
  ]);
}
