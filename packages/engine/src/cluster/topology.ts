import { buildRing, type Ring, type RingNode } from '@cql-explain/planner/internal';
import { decodeInet, decodeText, unpackElements } from '@cql-explain/values/internal';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import type { Session } from '../session.ts';
import { type RowRecord, readRecords, textOf } from './records.ts';

/** Nodes go by the address that they use among themselves, which is the one in traces. */
export interface Topology {
  readonly ring: Ring;
  readonly coordinator: RingNode;
  readonly partitioner: string | undefined;
  readonly releaseVersion: string | undefined;
}

export async function readTopology(session: Session): Promise<Topology> {
  const [local = new Map()] = await readRecords(session, "SELECT * FROM system.local WHERE key = 'local'");
  const coordinator = nodeOf(local, 'broadcast_address');
  const peers = (await readPeers(session)).map((peer) => nodeOf(peer, 'peer'));
  const partitioner = textOf(local, 'partitioner');
  return {
    ring: buildRing([coordinator, ...peers], partitioner),
    coordinator,
    partitioner,
    releaseVersion: textOf(local, 'release_version'),
  };
}

async function readPeers(session: Session): Promise<RowRecord[]> {
  try {
    return await readRecords(session, 'SELECT peer, data_center, rack, tokens FROM system.peers_v2');
  } catch (error) {
    if (!isClusterError(error, ERROR_CODE.invalid)) throw error;
    return readRecords(session, 'SELECT peer, data_center, rack, tokens FROM system.peers');
  }
}

function nodeOf(record: RowRecord, addressColumn: string): RingNode {
  const address = record.get(addressColumn);
  const tokens = record.get('tokens');
  return {
    address: address ? decodeInet(address) : 'unknown',
    datacenter: textOf(record, 'data_center') ?? '',
    rack: textOf(record, 'rack') ?? '',
    tokens: tokens ? unpackElements(tokens).map(decodeText) : [],
  };
}
