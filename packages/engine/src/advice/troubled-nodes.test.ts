import { DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import { describe, expect, it } from 'vitest';
import { stallIn } from './troubled-nodes.ts';

describe('a stall in a trace', () => {
  it.each<[string, [string, string, number | undefined][], string | undefined]>([
    [
      'is one replica far behind another',
      [
        ['READ', 'a', 4],
        ['READ', 'b', 504],
      ],
      'b',
    ],
    [
      'is not a lesser lag',
      [
        ['READ', 'a', 4],
        ['READ', 'b', 503],
      ],
      undefined,
    ],
    [
      'is not a read that is heavy everywhere',
      [
        ['READ', 'a', 400],
        ['READ', 'b', 1900],
      ],
      undefined,
    ],
    [
      'needs another replica to compare with',
      [
        ['READ', 'a', undefined],
        ['READ', 'b', 900],
      ],
      undefined,
    ],
    [
      'needs the same kind of request',
      [
        ['BATCH_STORE', 'a', 4],
        ['MUTATION', 'b', 900],
      ],
      undefined,
    ],
    [
      'is not a node outside the comparison',
      [
        ['MUTATION', 'a', 4],
        ['MUTATION', 'far', 900],
      ],
      undefined,
    ],
  ])('%s', (_, answers, expected) => {
    const exchanges = answers.map(([verb, replica, elapsedMs]) => ({ verb, replica, elapsedMs }));
    expect(stallIn(exchanges, [{ address: 'a' }, { address: 'b' }], DEFAULT_THRESHOLDS)?.address).toBe(
      expected,
    );
  });
});
