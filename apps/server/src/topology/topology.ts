import type { ClusterEvent } from '@cql-explain/protocol';
import type { Address } from '../address.ts';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Reply } from '../reply.ts';
import type { NodeRead, NodeRequest } from './node-read.ts';

/**
 * The cluster as clients are shown it, so that none connects past a server.
 * `server` is always the address that this client dialled.
 */
export interface Topology {
  read(read: NodeRead, request: NodeRequest, asker: Asker, server: Address): Promise<Reply>;
  /** What to send the client: the same object if the event may pass as it is, undefined to withhold it. */
  event(event: ClusterEvent, server: Address): ClusterEvent | undefined;
  /** The result to relay for a statement that changed the schema. */
  afterSchemaChange(result: Reply, asker: Asker): Promise<Reply>;
}
