import { describe, expect, test } from 'vitest';
import { encodeSegment } from '../src/frames/segment.ts';
import {
  ClientCodec,
  decodeSideband,
  encodeRequest,
  FrameCodec,
  ProtocolError,
  type ProtocolVersion,
  peekStatement,
  type Request,
  type ResponseMessage,
  ServerCodec,
} from '../src/index.ts';
import { connected } from './connected.ts';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function failureOf(codec: { push(chunk: Buffer): void; read(): unknown }, bytes: Buffer) {
  codec.push(bytes);
  try {
    codec.read();
  } catch (error) {
    if (error instanceof ProtocolError) return error;
  }
  throw new Error('Expected a ProtocolError');
}

function query(version: ProtocolVersion, text: string): Request {
  return { version, stream: 1, message: { kind: 'query', query: text, consistency: 'ONE' } };
}

describe('version negotiation', () => {
  test('a driver that opens with 0x42 is told to step down', () => {
    const server = new ServerCodec();
    const error = failureOf(server, hex('42 00 0007 05 00000000'));
    const client = new ClientCodec();
    client.push(server.encodeRefusal(error));
    expect(error.fatal).toBe(true);
    expect(client.read()).toMatchObject({
      version: 5,
      stream: 7,
      message: { code: 'protocol-error', text: expect.stringContaining('unsupported protocol version (66)') },
    });
  });

  test('a v2 client is answered in its own, shorter header', () => {
    const server = new ServerCodec();
    const refusal = server.encodeRefusal(failureOf(server, hex('02 00 07 05 00000000')));
    expect(refusal.subarray(0, 4)).toEqual(hex('82 00 07 00'));
    expect(refusal.readInt32BE(4)).toBe(refusal.length - 8);
  });

  test('the version cannot change after STARTUP', () => {
    const { server } = connected({ version: 4 });
    expect(failureOf(server, hex('03 00 0001 05 00000000')).message).toMatch(/v3 frame .* started with v4/);
  });

  test.each([
    [4, 'zstd', /Unknown compression algorithm: zstd/],
    [5, 'snappy', /not supported in protocol V5/],
  ] as const)('v%i refuses %s', (version, name, expected) => {
    const message = { kind: 'startup', options: new Map([['COMPRESSION', name]]) } as const;
    const { bytes } = encodeRequest(new FrameCodec(), { version, stream: 0, message });
    expect(failureOf(new ServerCodec(), bytes).message).toMatch(expected);
  });
});

describe('limits', () => {
  test('a frame that is too large is refused from its header alone', () => {
    const error = failureOf(new ServerCodec(), hex('04 00 0003 07 01000001'));
    expect(error).toMatchObject({
      fatal: true,
      stream: 3,
      message: expect.stringContaining('limit of 16777216'),
    });
  });

  test.each([
    { version: 4, compression: 'lz4' },
    { version: 4, compression: 'snappy' },
    { version: 5, compression: 'lz4' },
  ] as const)('the limit holds for what $compression on v$version would expand to', (dialect) => {
    const { client, server } = connected(dialect, { maxFrameBytes: 10_000 });
    const bytes = client.encode(query(dialect.version, ' '.repeat(100_000)));
    expect(bytes.length).toBeLessThan(10_000);
    expect(failureOf(server, bytes).message).toMatch(/over the limit of 10000/);
  });

  test.each([
    ['two billion rows', '00000002 00000004 00000001 7fffffff', /count of 2147483647/],
    ['rows of no columns', '00000002 00000004 00000000 00000001 00', /no columns/],
    [
      'endless nesting',
      `00000002 00000001 00000001 0000 0000 0000 ${'0020'.repeat(20_000)}`,
      /nested over 128/,
    ],
  ])('a result that claims %s is refused', (_, body, expected) => {
    const frame = Buffer.concat([hex('84 00 0000 08 00000000'), hex(body)]);
    frame.writeInt32BE(frame.length - 9, 5);
    expect(failureOf(new ClientCodec(), frame).message).toMatch(expected);
  });
});

describe('bad bytes', () => {
  test('a bad body spoils its own frame and no other', () => {
    const { client, server } = connected({ version: 4 });
    const error = failureOf(
      server,
      Buffer.concat([hex('04 00 0009 07 00000005 00000064 41'), client.encode(query(4, 'x'))]),
    );
    expect(error).toMatchObject({
      fatal: false,
      stream: 9,
      message: expect.stringContaining('expected 100 more bytes, found 1'),
    });
    expect(server.read()).toEqual(query(4, 'x'));
  });

  test.each([undefined, 'lz4'] as const)(
    'any flipped bit in a segment is caught (compression %s)',
    (compression) => {
      const bytes = connected({ version: 5, compression }).client.encode(query(5, 'a'.repeat(40)));
      for (let bit = 0; bit < bytes.length * 8; bit++) {
        const damaged = Buffer.from(bytes);
        damaged.writeUInt8(damaged.readUInt8(bit >> 3) ^ (1 << (bit & 7)), bit >> 3);
        expect(failureOf(connected({ version: 5, compression }).server, damaged)).toMatchObject({
          fatal: true,
          message: expect.stringContaining('checksum'),
        });
      }
    },
  );

  test('a self-contained segment must hold whole frames', () => {
    const segment = encodeSegment({ payload: hex('05 00 0001 07 00000010 00'), selfContained: true }, false);
    expect(failureOf(connected({ version: 5 }).server, segment).message).toMatch(/middle of a frame/);
  });
});

describe('what a version cannot carry', () => {
  function asSeenBy(version: ProtocolVersion, message: ResponseMessage) {
    const { client, server } = connected({ version });
    client.push(
      server.encode({ version, stream: 0, message, warnings: ['w'], customPayload: new Map([['k', null]]) }),
    );
    return client.read();
  }
  const counts = { kind: 'error', text: 't', consistency: 'ONE', received: 0, blockFor: 1 } as const;

  test('v3 gets no warnings or payload', () => {
    expect(asSeenBy(3, { kind: 'void' })).toEqual({ version: 3, stream: 0, message: { kind: 'void' } });
  });

  test('newer errors become the ones that an older client knows', () => {
    const failure = {
      ...counts,
      code: 'read-failure',
      dataPresent: false,
      failures: [{ address: '10.0.0.1', reason: 1 }],
    } as const;
    expect(asSeenBy(4, failure)?.message).toMatchObject({ code: 'read-failure', failures: 1 });
    expect(asSeenBy(3, failure)?.message).toMatchObject({ code: 'read-timeout' });
    expect(asSeenBy(4, { ...counts, code: 'cas-write-unknown' })?.message).toMatchObject({
      code: 'write-timeout',
      writeType: 'CAS',
    });
  });

  test('a long error text is clipped between characters', () => {
    const message = asSeenBy(4, { kind: 'error', code: 'invalid', text: `x${'é'.repeat(40_000)}` })?.message;
    expect(message).toMatchObject({ text: `x${'é'.repeat(32_765)}...` });
  });

  test.each([
    [3, { values: ['unset'] }, /unset value needs protocol v4/],
    [4, { keyspace: 'k' }, /keyspace needs protocol v5/],
    [4, { names: ['a'], values: [] }, /1 names for 0 values/],
    [4, { pageSize: 2 ** 31 }, /does not fit/],
  ] as const)('a v%i request with %j is refused', (version, fields, expected) => {
    const message = { kind: 'query', query: '', consistency: 'ONE', ...fields } as const;
    expect(() => new ClientCodec().encode({ version, stream: 0, message })).toThrow(expected);
  });
});

test('a relay passes a chunk of frames on without copying it', () => {
  const client = new ClientCodec();
  const chunk = Buffer.concat([client.encode(query(4, 'one')), client.encode(query(4, 'two'))]);
  const inbound = new FrameCodec();
  inbound.push(chunk);
  const frames = [inbound.read(), inbound.read()].filter((frame) => frame !== undefined);
  expect(frames.map((frame) => peekStatement(inbound, frame)?.toString())).toEqual(['one', 'two']);
  const pieces = new FrameCodec().write(frames);
  expect(pieces).toEqual([chunk]);
  expect(pieces[0]?.buffer === chunk.buffer && pieces[0].byteOffset).toBe(chunk.byteOffset);
});

test('a payload without a report gives none, and a damaged report is a ProtocolError', () => {
  expect(decodeSideband(undefined)).toBeUndefined();
  expect(decodeSideband(new Map([['other', Buffer.from('{}')]]))).toBeUndefined();
  expect(() => decodeSideband({ explain: Buffer.from('{"version":2}') })).toThrow(ProtocolError);
});
