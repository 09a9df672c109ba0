import type { Schema, Table } from '@cql-explain/planner/internal';
import { supportedOptions } from '@cql-explain/protocol';
import type { Value } from '@cql-explain/values';
import { encodeBoolean, encodeInet, encodeInt, encodeText, packElements } from '@cql-explain/values/internal';
import type { Cluster } from '../cluster/cluster.ts';
import { CLUSTER_NAME, type Node, STORAGE_PORT } from '../cluster/node.ts';
import type { ComputedRow } from '../contracts/index.ts';
import type { Endpoints } from '../statements/request.ts';
import { computedRow } from './computed-row.ts';

/** The release whose behaviour the simulator follows. Drivers choose their schema queries by it. */
const RELEASE_VERSION = '5.0.9';

export function localRow(cluster: Cluster, node: Node, endpoints: Endpoints): ComputedRow {
  const address = encodeInet(node.address);
  const port = encodeInt(STORAGE_PORT);
  const [cqlVersion] = supportedOptions().get('CQL_VERSION') ?? [];
  return computedRow({
    ...memberColumns(cluster, node, endpoints),
    key: encodeText('local'),
    bootstrapped: encodeText('COMPLETED'),
    broadcast_address: address,
    broadcast_port: port,
    cluster_name: encodeText(CLUSTER_NAME),
    cql_version: cqlVersion === undefined ? null : encodeText(cqlVersion),
    gossip_generation: encodeInt(Math.floor(cluster.startedAt / 1000) | 0),
    listen_address: address,
    listen_port: port,
    native_protocol_version: encodeText('5'),
    partitioner: encodeText('org.apache.cassandra.dht.Murmur3Partitioner'),
  });
}

/** Rows for both `peers` and `peers_v2`. A node that is down stays listed. */
export function peerRows(cluster: Cluster, self: Node, endpoints: Endpoints): ComputedRow[] {
  return cluster.nodes
    .filter((node) => node !== self)
    .map((node) =>
      computedRow({
        ...memberColumns(cluster, node, endpoints),
        peer: encodeInet(node.address),
        peer_port: encodeInt(STORAGE_PORT),
      }),
    );
}

function memberColumns(cluster: Cluster, node: Node, endpoints: Endpoints): Record<string, Value> {
  const endpoint = endpoints(node);
  const address = endpoint ? encodeInet(endpoint.address) : null;
  const port = endpoint ? encodeInt(endpoint.port) : null;
  return {
    data_center: encodeText(node.datacenter),
    rack: encodeText(node.rack),
    host_id: node.hostId,
    release_version: encodeText(RELEASE_VERSION),
    schema_version: cluster.schemaVersion,
    tokens: packElements(node.tokens.map(String).sort().map(encodeText)),
    rpc_address: address,
    rpc_port: port,
    native_address: address,
    native_port: port,
  };
}

export function builtIndexRows(schema: Schema): ComputedRow[] {
  return tablesOf(schema).flatMap(({ keyspace, indexes }) =>
    // Despite its name, table_name holds the keyspace.
    indexes.map(({ name }) =>
      computedRow({ table_name: encodeText(keyspace), index_name: encodeText(name) }),
    ),
  );
}

export function builtViewRows(schema: Schema): ComputedRow[] {
  return tablesOf(schema)
    .filter(({ view }) => view)
    .map(({ keyspace, name }) =>
      computedRow({
        keyspace_name: encodeText(keyspace),
        view_name: encodeText(name),
        status_replicated: encodeBoolean(true),
      }),
    );
}

export function tablesOf(schema: Schema): Table[] {
  return [...schema.keyspaces.values()].flatMap(({ tables }) => [...tables.values()]);
}
