import { isSerial, type PartitionKey } from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import type { Node } from '../cluster/node.ts';
import { RequestError } from '../contracts/index.ts';
import type { Command, Found } from '../read/command.ts';
import { type ReplicaAnswer, readReplica } from '../read/replica-read.ts';
import { describeKey, describeReplica } from '../read/trace-text.ts';
import { dataSize } from '../storage/data-size.ts';
import { liveQuorum, timeoutMessage } from './availability.ts';
import type { Coordinator, Message, Quorum } from './coordinator.ts';
import { paxosRound } from './paxos.ts';
import { repair } from './repair.ts';

const READ_TIMEOUT_MS = 5000;
/** Stands in for a table's latency percentile: a replica slower than this gets a second asked beside it. */
const SPECULATE_AFTER_MS = 10;
const TOO_MANY_TOMBSTONES = 1;

export type PartitionCommand = Command & { readonly key: PartitionKey };

/** Reads partitions side by side, each from as many replicas as the level needs. */
export function readPartitions(
  coordinator: Coordinator,
  commands: readonly PartitionCommand[],
  consistency: Consistency,
): Found[] {
  const level = isSerial(consistency) ? quorumLevel(consistency) : consistency;
  const requests = commands.map((command) => {
    const { table } = command.read.plan;
    if (isSerial(consistency)) paxosRound(coordinator, 'PREPARE', table, command.key, consistency);
    const replicas = coordinator.cluster.replicas(table, command.key, coordinator.node);
    const { contacts, needed } = liveQuorum(coordinator, table, replicas, level);
    const speculates =
      !/^(none|never)$/i.test(table.options.speculativeRetry) &&
      contacts.slice(0, needed).some(({ state }) => state.delayMs > SPECULATE_AFTER_MS);
    return { command, contacts: contacts.slice(0, speculates ? needed + 1 : needed), needed };
  });
  const found = requests.map(({ command, ...quorum }) => {
    repairBeforeRead(coordinator, command, quorum.contacts, [command.key]);
    quorum.contacts.forEach((replica, at) => {
      if (at >= quorum.needed) {
        coordinator.log?.(`speculating read retry on ${describeReplica(replica, command.bounds)}`);
      } else if (replica !== coordinator.node) {
        coordinator.log?.(`reading ${at === 0 ? 'data' : 'digest'} from ${replica.endpoint}`);
      }
    });
    return collect(coordinator, command, quorum, level, true);
  });
  awaitReplies(coordinator, requests, level, READ_TIMEOUT_MS);
  return found;
}

function quorumLevel(serialConsistency: Consistency): Consistency {
  return serialConsistency === 'LOCAL_SERIAL' ? 'LOCAL_QUORUM' : 'QUORUM';
}

/** Brings the replicas of a read into agreement, so that any one of them can answer it. */
export function repairBeforeRead(
  coordinator: Coordinator,
  command: Command,
  contacts: readonly Node[],
  keys: readonly PartitionKey[],
): void {
  if (contacts.length < 2) return;
  for (const key of keys) {
    const repaired = repair(contacts, command.read.plan.table, key);
    if (repaired.length > 0 && command.key) {
      coordinator.log?.(`Digest mismatch: Mismatch for key ${describeKey(key)}`);
    }
    for (const replica of repaired) {
      coordinator.log?.(`Sending read-repair-mutation to ${describeReplica(replica, command.bounds)}`);
    }
  }
}

/** Runs a command on replicas that agree. Beyond the first, they matter only to a trace. */
export function collect(
  coordinator: Coordinator,
  command: Command,
  { contacts, needed }: Quorum,
  consistency: Consistency,
  readsLocally: boolean,
): Found {
  const message: Message<ReplicaAnswer> = {
    verb: command.key && !command.read.unitesIndexes ? 'READ' : 'RANGE',
    requestBytes: () => command.key?.key.length ?? 0,
    responseBytes: ({ rows }) => dataSize(rows.map(({ row }) => row)),
    handle: (replica, log) =>
      readReplica(command.store ?? replica.store(command.read.plan.table), command, log),
  };
  const [answer] = contacts
    .slice(0, coordinator.trace ? contacts.length : 1)
    .map((replica) =>
      readsLocally ? coordinator.ask(replica, message) : coordinator.send(replica, message),
    );
  if (!answer) return { rows: [], stopped: false };
  // A replica's warning does not travel with its response, so only the coordinator's own gets out.
  if (answer.warning && readsLocally && contacts[0] === coordinator.node)
    coordinator.warnings.push(answer.warning);
  if (!answer.failed) return answer;

  coordinator.log?.(`Failed; received 0 of ${needed} responses`);
  const failures = contacts.map(({ address }) => ({ address, reason: TOO_MANY_TOMBSTONES }));
  const reasons = contacts.map(({ endpoint }) => `READ_TOO_MANY_TOMBSTONES from ${endpoint}`).join(', ');
  throw new RequestError(
    { code: 'read-failure', consistency, received: 0, blockFor: needed, failures, dataPresent: false },
    `Operation failed - received 0 responses and ${failures.length} failures: ${reasons}`,
  );
}

export function awaitReplies(
  coordinator: Coordinator,
  quorums: readonly Quorum[],
  consistency: Consistency,
  timeoutMs: number = READ_TIMEOUT_MS,
): void {
  const late = coordinator.wait(quorums, timeoutMs);
  if (!late) return;
  const { received, group } = late;
  const dataPresent = (group.contacts[0]?.state.delayMs ?? 0) <= (coordinator.cluster.timeoutMs ?? timeoutMs);
  const note = received === 0 ? '' : dataPresent ? ' (including data)' : ' (only digests)';
  coordinator.log?.(`Timed out; received ${received} of ${group.needed} responses${note}`);
  const detail = {
    code: 'read-timeout',
    consistency,
    received,
    blockFor: group.needed,
    dataPresent,
  } as const;
  throw new RequestError(detail, timeoutMessage(received));
}
