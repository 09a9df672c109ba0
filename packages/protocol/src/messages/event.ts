import type { SchemaChange } from '@cql-explain/values';

export type { SchemaChange };

export type EventType = 'TOPOLOGY_CHANGE' | 'STATUS_CHANGE' | 'SCHEMA_CHANGE';

export interface NodeAddress {
  /** IPv4 or IPv6, as text. */
  readonly address: string;
  readonly port: number;
}

export type ClusterEvent =
  | ({
      readonly type: 'TOPOLOGY_CHANGE';
      readonly change: 'NEW_NODE' | 'REMOVED_NODE' | 'MOVED_NODE';
    } & NodeAddress)
  | ({ readonly type: 'STATUS_CHANGE'; readonly change: 'UP' | 'DOWN' } & NodeAddress)
  | ({ readonly type: 'SCHEMA_CHANGE' } & SchemaChange);
