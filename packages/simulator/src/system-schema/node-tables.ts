import { mapOf, NATIVE, setOf } from '@cql-explain/values/internal';
import type { TableShapes } from './shape.ts';

const { bigint, blob, boolean, inet, int, smallint, text, timestamp, timeuuid, uuid } = NATIVE;

/** Those that clients read. A real node has more, for its own repairs, hints and compactions. */
export const SYSTEM_TABLES: TableShapes = {
  built_views: {
    key: { keyspace_name: text },
    clustering: { view_name: text },
    others: { status_replicated: boolean },
  },
  IndexInfo: { key: { table_name: text }, clustering: { index_name: text }, others: { value: blob } },
  local: {
    key: { key: text },
    others: {
      bootstrapped: text,
      broadcast_address: inet,
      broadcast_port: int,
      cluster_name: text,
      cql_version: text,
      data_center: text,
      gossip_generation: int,
      host_id: uuid,
      listen_address: inet,
      listen_port: int,
      native_protocol_version: text,
      partitioner: text,
      rack: text,
      release_version: text,
      rpc_address: inet,
      rpc_port: int,
      schema_version: uuid,
      tokens: setOf(text),
      truncated_at: mapOf(uuid, blob),
    },
  },
  peers: {
    key: { peer: inet },
    others: {
      data_center: text,
      host_id: uuid,
      preferred_ip: inet,
      rack: text,
      release_version: text,
      rpc_address: inet,
      schema_version: uuid,
      tokens: setOf(text),
    },
  },
  peers_v2: {
    key: { peer: inet },
    clustering: { peer_port: int },
    others: {
      data_center: text,
      host_id: uuid,
      native_address: inet,
      native_port: int,
      preferred_ip: inet,
      preferred_port: int,
      rack: text,
      release_version: text,
      schema_version: uuid,
      tokens: setOf(text),
    },
  },
  size_estimates: {
    key: { keyspace_name: text },
    clustering: { table_name: text, range_start: text, range_end: text },
    others: { mean_partition_size: bigint, partitions_count: bigint },
  },
  table_estimates: {
    key: { keyspace_name: text },
    clustering: { table_name: text, range_type: text, range_start: text, range_end: text },
    others: { mean_partition_size: bigint, partitions_count: bigint },
  },
};

export const AUTH_TABLES: TableShapes = {
  cidr_groups: {
    key: { cidr_group: text },
    others: { cidrs: setOf({ kind: 'tuple', elements: [inet, smallint] }, true) },
  },
  cidr_permissions: { key: { role: text }, others: { cidr_groups: setOf(text, true) } },
  identity_to_role: { key: { identity: text }, others: { role: text } },
  network_permissions: { key: { role: text }, others: { dcs: setOf(text, true) } },
  resource_role_permissons_index: { key: { resource: text }, clustering: { role: text } },
  role_members: { key: { role: text }, clustering: { member: text } },
  role_permissions: {
    key: { role: text },
    clustering: { resource: text },
    others: { permissions: setOf(text) },
  },
  roles: {
    key: { role: text },
    others: { can_login: boolean, is_superuser: boolean, salted_hash: text, member_of: setOf(text) },
  },
};

export const TRACE_TABLES: TableShapes = {
  events: {
    key: { session_id: uuid },
    clustering: { event_id: timeuuid },
    others: { activity: text, source: inet, source_elapsed: int, source_port: int, thread: text },
  },
  sessions: {
    key: { session_id: uuid },
    others: {
      client: inet,
      command: text,
      coordinator: inet,
      coordinator_port: int,
      duration: int,
      request: text,
      started_at: timestamp,
      parameters: mapOf(text, text),
    },
  },
};

export const DISTRIBUTED_TABLES: TableShapes = {
  view_build_status: {
    key: { keyspace_name: text, view_name: text },
    clustering: { host_id: uuid },
    others: { status: text },
  },
};
