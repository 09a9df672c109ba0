import type { Engine } from '@cql-explain/engine';
import type { Cluster } from './cluster.ts';
import type { Observer } from './observer.ts';
import type { SchemaAgreement } from './one-node/schema-agreement.ts';
import type { PreparedStatements } from './routing/prepared-statements.ts';
import type { Topology } from './topology/topology.ts';

/** What all of a server's connections have in common. None of it needs to survive a restart. */
export interface Shared {
  readonly cluster: Cluster;
  readonly engine: Engine;
  readonly observer: Observer;
  readonly topology: Topology;
  readonly prepared: PreparedStatements;
  readonly schemaAgreement: SchemaAgreement;
  readonly maxRequestBytes: number;
  reportError(error: unknown): void;
}
