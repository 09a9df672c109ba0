import { type Frame, type FrameCodec, FrameFlag, type FrameHeader } from '@cql-explain/protocol';

/** A frame without its connection's compression. Unlike a decoded message, it is cheap to hand to a thread. */
export interface Packet extends FrameHeader {
  readonly body: Uint8Array;
}

export function pack(codec: FrameCodec, frame: Frame): Packet {
  const { version, isResponse, flags, stream, opcode } = frame;
  return {
    version,
    isResponse,
    flags: flags & ~FrameFlag.compressed,
    stream,
    opcode,
    body: codec.body(frame),
  };
}

export function unpack(codec: FrameCodec, { body, ...header }: Packet): Frame {
  return codec.frame(header, Buffer.from(body.buffer, body.byteOffset, body.length));
}
