import type { Facts } from '../facts.ts';
import type { Finding } from '../rule.ts';
import { listed, sentences } from '../words.ts';

const WHAT_TO_CHECK = {
  down: 'Run nodetool status on another node. Then check that Cassandra is running on it, what its system.log ends with, and that the other nodes can reach its storage port.',
  silent:
    'Check whether its process is frozen: long garbage collections in gc.log, swapping, a stalled disk, or lost packets between the nodes.',
} as const;

export function unreachableNode({ troubledNodes, consistency, kind }: Facts): Finding[] {
  return troubledNodes.flatMap((node): Finding[] => {
    if (node.state === 'slow') return [];
    const { state, addresses, blocksStatement } = node;
    const subject = `${addresses.length > 1 ? 'At least one of the nodes' : 'Node'} ${listed(addresses)}`;
    return [
      {
        severity: blocksStatement ? 'error' : 'warning',
        message: sentences(
          `${subject} holds a copy of this data and ${state === 'down' ? 'is down' : 'does not answer, although the cluster still takes it to be up'}.`,
          blocksStatement
            ? `Too few copies are left for consistency ${consistency}.`
            : `Consistency ${consistency} can be met without it, but with less to spare${kind === 'write' ? ', and it misses this write for now' : ''}.`,
        ),
        fixes: [
          { description: `Bring it back. ${WHAT_TO_CHECK[state]}`, cql: [] },
          {
            description:
              'If it was away for longer than max_hint_window (3 hours by default), run nodetool repair on it afterwards.',
            cql: [],
          },
        ],
      },
    ];
  });
}
