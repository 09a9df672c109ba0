import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Request } from '../src/index.ts';
import { requests, responses } from './arbitraries.ts';
import { connected, DIALECTS } from './connected.ts';

const chunkSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 900 })), {
  minLength: 1,
});

function readInChunks<Message>(
  codec: { push(chunk: Buffer): void; read(): Message | undefined },
  bytes: Buffer,
  sizes: number[],
) {
  const messages: Message[] = [];
  for (let start = 0, turn = 0; start < bytes.length; turn++) {
    const end = start + (sizes[turn % sizes.length] ?? 1);
    codec.push(bytes.subarray(start, end));
    for (let message = codec.read(); message; message = codec.read()) messages.push(message);
    start = end;
  }
  return messages;
}

describe.each(DIALECTS)('v$version, compression $compression', (dialect) => {
  const { version } = dialect;
  const runs = { seed: version * 100 + (dialect.compression?.length ?? 0), numRuns: 40 };

  test('every request survives any split of its bytes', () => {
    fc.assert(
      fc.property(fc.array(requests(version)), chunkSizes, (sent, sizes) => {
        const { client, server } = connected(dialect);
        expect(
          readInChunks(server, Buffer.concat(sent.map((request) => client.encode(request))), sizes),
        ).toEqual(sent);
      }),
      runs,
    );
  });

  test('every response survives any split of its bytes', () => {
    fc.assert(
      fc.property(fc.array(responses(version)), chunkSizes, (sent, sizes) => {
        const { client, server } = connected(dialect);
        expect(
          readInChunks(client, Buffer.concat(sent.map((response) => server.encode(response))), sizes),
        ).toEqual(sent);
      }),
      runs,
    );
  });

  // A segment holds 131,071 bytes, and this frame has 13 besides its token.
  test.each([131_057, 131_058, 131_059, 262_129, 400_000])('a token of %i bytes arrives whole', (length) => {
    const { client, server } = connected(dialect);
    const token = Buffer.alloc(length, 'some text, ');
    const small: Request = { version, stream: 2, message: { kind: 'options' } };
    const large: Request = { version, stream: 1, message: { kind: 'auth-response', token } };
    const bytes = Buffer.concat([small, large, small].map((request) => client.encode(request)));
    const [before, received, after] = readInChunks(server, bytes, [7, 50_000]);
    expect([before, after]).toEqual([small, small]);
    expect(received?.message.kind === 'auth-response' && received.message.token?.equals(token)).toBe(true);
    if (dialect.compression) expect(bytes.length).toBeLessThan(length / 10);
  });
});
