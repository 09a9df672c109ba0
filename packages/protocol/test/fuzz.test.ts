import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  decodeRequest,
  decodeResponse,
  encodeRequest,
  encodeResponse,
  FrameCodec,
  ProtocolError,
} from '../src/index.ts';
import { requests, responses } from './arbitraries.ts';
import { connected, DIALECTS } from './connected.ts';
import { damage, edits } from './damage.ts';

/** Counts the refusals, and lets any other error fail the test. */
function refusals(read: () => unknown) {
  try {
    read();
    return 0;
  } catch (error) {
    if (error instanceof ProtocolError) return 1;
    throw error;
  }
}

describe.each(DIALECTS)('v$version, compression $compression', (dialect) => {
  test('damaged bytes give a message or a ProtocolError', () => {
    let refused = 0;
    fc.assert(
      fc.property(
        requests(dialect.version),
        responses(dialect.version),
        edits,
        (request, response, changes) => {
          const { client, server } = connected(dialect);
          server.push(damage(client.encode(request), changes));
          client.push(damage(server.encode(response), changes));
          refused += refusals(() => server.read()) + refusals(() => client.read());
        },
      ),
      { seed: 7, numRuns: 150 },
    );
    expect(refused).toBeGreaterThan(50);
  });
});

// Checksums and compression would stop most damage before it reached a body's decoder.
test.each([3, 4, 5] as const)('a damaged or cut v%i body gives a message or a ProtocolError', (version) => {
  const codec = new FrameCodec();
  let refused = 0;
  fc.assert(
    fc.property(
      requests(version),
      responses(version),
      fc.array(edits, { minLength: 8 }),
      (request, response, rounds) => {
        for (const [frame, decode] of [
          [encodeRequest(codec, request), decodeRequest],
          [encodeResponse(codec, response), decodeResponse],
        ] as const) {
          for (const changes of rounds) {
            const cut = frame.bytes.subarray(0, (changes[0]?.[0] ?? 0) % frame.bytes.length);
            refused += refusals(() => decode(codec, { ...frame, bytes: damage(frame.bytes, changes) }));
            refused += refusals(() => decode(codec, { ...frame, bytes: cut }));
          }
        }
      },
    ),
    { seed: 11, numRuns: 200 },
  );
  expect(refused).toBeGreaterThan(2000);
});
