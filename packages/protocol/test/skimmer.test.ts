import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  encodeRequest,
  encodeResponse,
  type Frame,
  FrameCodec,
  Opcode,
  peekResultKind,
  peekStatement,
} from '../src/index.ts';
import { Skimmer } from '../src/internal.ts';
import { requests, responses } from './arbitraries.ts';
import { DIALECTS, type Dialect } from './connected.ts';
import { damage, edits } from './damage.ts';

const MAX_BYTES = 200;
const REFUSED_STREAM = 5;

function loggedIn({ version, compression }: Dialect, maxFrameBytes?: number) {
  const codec = new FrameCodec({ maxFrameBytes });
  const options = new Map(compression ? [['COMPRESSION', compression]] : []);
  codec.write([encodeRequest(codec, { version, stream: 0, message: { kind: 'startup', options } })]);
  codec.write([encodeResponse(codec, { version, stream: 0, message: { kind: 'ready' } })]);
  return codec;
}

describe.each(DIALECTS)('v$version, compression $compression', (dialect) => {
  const { version } = dialect;
  const writer = loggedIn(dialect);
  const execute = (stream: number, valueBytes = 0) =>
    encodeRequest(writer, {
      version,
      stream,
      message: {
        kind: 'execute',
        id: Buffer.alloc(16),
        consistency: 'ONE',
        values: [Buffer.alloc(valueBytes)],
      },
    });
  const done = (stream: number) => encodeResponse(writer, { version, stream, message: { kind: 'void' } });
  const wire = (groups: Frame[][]) => Buffer.concat(groups.flatMap((frames) => writer.write(frames)));

  function skim(reads: 'requests' | 'results', bytes: Buffer, effortBytes = 1e9) {
    const streams: number[] = [];
    const gate = {
      admits: (stream: number) => stream !== REFUSED_STREAM,
      passed: (stream: number) => void streams.push(stream),
    };
    return { length: new Skimmer(writer, reads, gate, MAX_BYTES).skim(bytes, effortBytes), streams };
  }

  test.each([
    ['requests', execute],
    ['results', done],
  ] as const)('plain %s pass, up to one that the gate refuses or that is not whole', (reads, make) => {
    const first = wire([[make(1), make(-2)], [make(0x7fff)]]);
    const passed = { length: first.length, streams: [1, -2, 0x7fff] };
    expect(skim(reads, first)).toEqual(passed);
    expect(skim(reads, Buffer.concat([first, wire([[make(REFUSED_STREAM)], [make(6)]])]))).toEqual(passed);
    expect(skim(reads, Buffer.concat([first, wire([[make(6)]]).subarray(0, -1)]))).toEqual(passed);
  });

  test.each(['requests', 'results'] as const)(
    'whatever passes as %s, the codec reads the same way',
    (reads) => {
      const streams = fc.nat(9);
      const others = fc.oneof(
        requests(version).map((request) => encodeRequest(writer, request)),
        responses(version).map((response) => encodeResponse(writer, response)),
        fc.tuple(streams, fc.nat(2 * MAX_BYTES)).map(([stream, size]) => execute(stream, size)),
      );
      const plain = streams.map((stream) => (reads === 'requests' ? execute(stream) : done(stream)));
      // Damage inside a segment is done before its checksums, or it would never be looked at.
      const damaged = fc
        .tuple(plain, edits)
        .map(([frame, at]) => ({ ...frame, bytes: damage(frame.bytes, at) }));
      const frames = fc.oneof({ arbitrary: plain, weight: 3 }, others, damaged);
      const groups = fc.array(fc.array(frames, { minLength: 1, maxLength: 3 }), {
        minLength: 1,
        maxLength: 4,
      });
      let total = 0;
      fc.assert(
        fc.property(groups, fc.option(edits, { freq: 2 }), (sent, changes) => {
          const bytes = changes ? damage(wire(sent), changes) : wire(sent);
          const { length, streams: passed } = skim(reads, bytes);
          const codec = loggedIn(dialect, MAX_BYTES);
          codec.push(bytes.subarray(0, length));
          const read: number[] = [];
          for (let frame = codec.read(); frame; frame = codec.read()) {
            read.push(frame.stream);
            if (reads === 'results') expect(['void', 'rows']).toContain(peekResultKind(codec, frame));
            else
              expect([frame.opcode, peekStatement(codec, frame)]).toEqual([
                Opcode.execute,
                expect.any(Buffer),
              ]);
          }
          expect([read, codec.bytesHeld]).toEqual([passed, 0]);
          expect(passed).not.toContain(REFUSED_STREAM);
          total += passed.length;
        }),
        { seed: 1, numRuns: 500 },
      );
      expect(total).toBeGreaterThan(50);
    },
  );

  if (version < 5) return;

  test('a segment passes whole or not at all', () => {
    expect(skim('requests', wire([[execute(1), execute(REFUSED_STREAM)]]))).toEqual({
      length: 0,
      streams: [],
    });
  });

  test('no segment is opened past the effort that is allowed', () => {
    expect(skim('requests', wire([[execute(1)], [execute(2)]]), 1).streams).toEqual([1]);
  });
});
