import type { Facts } from '../facts.ts';
import type { Finding } from '../rule.ts';
import { about, sentences } from '../words.ts';

export function slowNode({ troubledNodes }: Facts): Finding[] {
  return troubledNodes.flatMap((node): Finding[] => {
    if (node.state !== 'slow') return [];
    const { address, lasting, times } = node;
    return [
      {
        severity: 'warning',
        message: sentences(
          `Node ${address} holds a copy of this data and ${lasting ? 'is much slower than the others, each time that it is asked' : 'stalled during this statement'}.`,
          times && `It took ${about(times.ownMs)} ms where the others took ${about(times.othersMs)} ms.`,
          'Whatever needs its answer waits for it.',
        ),
        fixes: [
          {
            description: `On ${address}, look for long garbage collections in gc.log, queued work in nodetool tpstats and nodetool compactionstats, a busy disk or processor, and delay on the network.`,
            cql: [],
          },
        ],
      },
    ];
  });
}
