import type { ClusterEvent } from '@cql-explain/protocol';
import type { Address } from '../address.ts';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Reply } from '../reply.ts';
import { type NodeRead, type NodeRequest, runNodeRead } from './node-read.ts';
import { replaceCells } from './replace-cells.ts';
import type { Topology } from './topology.ts';

/**
 * Every node has a server on its own address, and all those servers use one port. So only ports change,
 * and a server needs no list of the others. system.peers has no port: drivers use the one they were given.
 */
export const SIDECAR: Topology = {
  read: (read: NodeRead, request: NodeRequest, asker: Asker, { port }: Address): Promise<Reply> =>
    runNodeRead(read, request, asker, ({ rows, pagingState }, names) => ({
      rows: replaceCells(rows, names, read.select, { rpc_port: port, native_port: port }),
      pagingState,
    })),
  event: (event: ClusterEvent, { port }: Address): ClusterEvent =>
    event.type === 'SCHEMA_CHANGE' ? event : { ...event, port },
  // Drivers see every node, and wait for agreement themselves.
  afterSchemaChange: (result: Reply): Promise<Reply> => Promise.resolve(result),
};
