import { DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import type { RingNode } from '@cql-explain/planner/internal';
import { describe, expect, it } from 'vitest';
import { checkInRounds } from './ping-rounds.ts';
import type { PingResult } from './pings.ts';

type Behaviour = PingResult | readonly number[];

/** Nodes 1, 2, … of which 1 coordinates. A list of times is used up answer by answer, and then the node is quick. */
async function check(behaviours: readonly Behaviour[], { copies = 2, baseline = 1, far = 0 } = {}) {
  const nodes = behaviours.map(
    (_, at): RingNode => ({
      address: String(at + 1),
      datacenter: at + 1 === far ? 'far' : 'near',
      rack: '',
      tokens: [],
    }),
  );
  const sets =
    copies === 2 ? nodes.flatMap((node, at) => nodes.slice(at + 1).map((other) => [node, other])) : [nodes];
  const answers = behaviours.map((behaviour) => (Array.isArray(behaviour) ? [...behaviour] : behaviour));
  let pings = 0;
  const { faults, covered } = await checkInRounds([...nodes.slice(1), nodes[0] as RingNode], {
    coordinator: nodes[0] as RingNode,
    targets: sets.map((set) => ({ key: Buffer.alloc(0), nodes: set })),
    thresholds: DEFAULT_THRESHOLDS,
    inTime: () => true,
    pause: async () => {},
    baseline: async () => baseline,
    async ping(target) {
      pings++;
      const results = target.nodes
        .map((node) => answers[nodes.indexOf(node)])
        .map((each) => (Array.isArray(each) ? (each.shift() ?? 2) : each)) as PingResult[];
      return (
        results.find((each) => each === 'down') ??
        results.find((each) => typeof each === 'string') ??
        Math.max(...(results as number[]))
      );
    },
  });
  return {
    named: faults.map(({ state, nodes: at }) => `${state} ${at.map(({ address }) => address)}`).sort(),
    pings,
    covered,
  };
}

describe('checking nodes', () => {
  it.each<[string, Behaviour[], string[], Parameters<typeof check>[1]?]>([
    ['all is well', [2, 2, 2], []],
    ['one is down', [2, 'down', 2], ['down 2']],
    ['two are down', [2, 'down', 'down'], ['down 2', 'down 3']],
    ['one hangs', [2, 2, 'silent'], ['silent 3']],
    ['one is slow', [2, 150, 2], ['slow 2']],
    ['the coordinator is slow', [150, 2, 2], ['slow 1']],
    ['the other of two is slow', [2, 150], ['slow 2']],
    ['one is just not slow enough', [2, 99, 2], []],
    ['one answer is slow', [2, [900], 2], []],
    ['two answers in a row are slow', [2, [400, 400], 2], []],
    ['one answer takes seconds', [2, 2, 2500], ['slow 3']],
    ['all are slow', [150, 150, 150], []],
    ['the way to the coordinator is slow too', [2, 150, 2], [], { baseline: 60 }],
    ['one is far away', [2, 2, 150], [], { far: 3 }],
    ['one is far away and down', [2, 2, 'down'], ['down 3'], { far: 3 }],
    ['every ping needs every node', [2, 'down', 2], ['down 2,3'], { copies: 3 }],
    ['pings fail for another reason', [2, 'unknown', 2], []],
  ])('when %s', async (_, behaviours, expected, options) => {
    expect((await check(behaviours, options)).named).toEqual(expected);
  });

  it('takes two pings for three healthy nodes, and few for many', async () => {
    expect((await check([2, 2, 2])).pings).toBe(2);
    const many = await check(Array(40).fill('down').fill(2, 0, 1));
    expect(many.pings).toBeLessThanOrEqual(16);
    expect(many.covered.length).toBeLessThan(40);
  });
});
