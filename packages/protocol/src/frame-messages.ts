// The upper layer: one frame to one message, and back.
import { readRequestBody, someBatchEntry, writeRequestBody } from './bodies/request-body.ts';
import { readResponseBody, writeResponseBody } from './bodies/response-body.ts';
import { RESULT_KIND } from './bodies/result-body.ts';
import { Reader } from './bytes/reader.ts';
import { Writer } from './bytes/writer.ts';
import { type Frame, FrameFlag, HEADER_BYTES, Opcode } from './frames/frame.ts';
import type { FrameCodec } from './frames/frame-codec.ts';
import type { CustomPayload } from './messages/envelope.ts';
import type { Request } from './messages/request.ts';
import type { Response, ResultMessage } from './messages/response.ts';
import { ProtocolError } from './protocol-error.ts';

const TRACE_ID_BYTES = 16;

export function encodeRequest(codec: FrameCodec, request: Request): Frame {
  const { version, stream } = request;
  const writer = new Writer(version);
  const flags = (request.tracing ? FrameFlag.tracing : 0) | writePayload(writer, request.customPayload);
  const opcode = writeRequestBody(writer, request.message);
  return codec.frame({ version, isResponse: false, flags, stream, opcode }, writer.finish());
}

export function decodeRequest(codec: FrameCodec, frame: Frame): Request {
  return readFrame(codec, frame, false, (reader) => ({
    version: frame.version,
    stream: frame.stream,
    tracing: frame.flags & FrameFlag.tracing ? true : undefined,
    customPayload: readPayload(reader, frame),
    message: readRequestBody(reader, frame.opcode),
  }));
}

export function encodeResponse(codec: FrameCodec, response: Response): Frame {
  const { version, stream, traceId, warnings = [] } = response;
  const writer = new Writer(version);
  let flags = 0;
  if (traceId !== undefined) {
    if (traceId.length !== TRACE_ID_BYTES) throw new ProtocolError('A trace id must be 16 bytes');
    writer.raw(traceId);
    flags |= FrameFlag.tracing;
  }
  if (version >= 4 && warnings.length > 0) {
    writer.list(warnings, (warning) => writer.clippedString(warning));
    flags |= FrameFlag.warnings;
  }
  flags |= writePayload(writer, response.customPayload);
  const opcode = writeResponseBody(writer, response.message);
  return codec.frame({ version, isResponse: true, flags, stream, opcode }, writer.finish());
}

export function decodeResponse(codec: FrameCodec, frame: Frame): Response {
  return readFrame(codec, frame, true, (reader) => ({
    version: frame.version,
    stream: frame.stream,
    ...readResponsePrefix(reader, frame),
    message: readResponseBody(reader, frame.opcode),
  }));
}

/** The undecoded text of a QUERY or PREPARE, or the id of an EXECUTE, without reading any value. */
export function peekStatement(codec: FrameCodec, frame: Frame): Buffer | undefined {
  const { opcode } = frame;
  if (opcode !== Opcode.query && opcode !== Opcode.prepare && opcode !== Opcode.execute) return undefined;
  const { bytes } = frame;
  if (!frame.isResponse && (frame.flags & ~FrameFlag.tracing) === 0 && bytes.length >= HEADER_BYTES + 4) {
    const isId = opcode === Opcode.execute;
    const start = HEADER_BYTES + (isId ? 2 : 4);
    const end = start + (isId ? bytes.readUInt16BE(HEADER_BYTES) : bytes.readUInt32BE(HEADER_BYTES));
    if (end <= bytes.length) return bytes.subarray(start, end);
  }
  return readFrame(codec, frame, false, (reader) => {
    readPayload(reader, frame);
    return opcode === Opcode.execute ? reader.shortBytes() : reader.longBytes();
  });
}

/** Whether `test` holds for the undecoded text or the id of any statement in a BATCH, without reading any value. */
export function peekBatch(
  codec: FrameCodec,
  frame: Frame,
  test: (statement: Buffer, isId: boolean) => boolean,
): boolean {
  if (frame.opcode !== Opcode.batch) return false;
  return readFrame(codec, frame, false, (reader) => {
    readPayload(reader, frame);
    return someBatchEntry(reader, test);
  });
}

/** The kind of a RESULT, without reading any row. */
export function peekResultKind(codec: FrameCodec, frame: Frame): ResultMessage['kind'] | undefined {
  if (frame.opcode !== Opcode.result) return undefined;
  if (frame.isResponse && frame.flags === 0 && frame.bytes.length >= HEADER_BYTES + 4) {
    return RESULT_KIND.name(frame.bytes.readInt32BE(HEADER_BYTES));
  }
  return readFrame(codec, frame, true, (reader) => {
    readResponsePrefix(reader, frame);
    return RESULT_KIND.name(reader.int());
  });
}

/** An error in a body spoils that frame alone, and names its stream so that it can be answered. */
function readFrame<Read>(
  codec: FrameCodec,
  frame: Frame,
  isResponse: boolean,
  read: (reader: Reader) => Read,
): Read {
  try {
    if (frame.isResponse !== isResponse) {
      throw new ProtocolError(
        isResponse ? 'Expected a response, not a request' : 'Expected a request, not a response',
      );
    }
    return read(new Reader(codec.body(frame), frame.version));
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    throw new ProtocolError(error.message, {
      stream: frame.stream,
      version: frame.version,
      limit: error.limit,
    });
  }
}

function readResponsePrefix(
  reader: Reader,
  frame: Frame,
): Pick<Response, 'traceId' | 'warnings' | 'customPayload'> {
  return {
    traceId: frame.flags & FrameFlag.tracing ? reader.raw(TRACE_ID_BYTES) : undefined,
    warnings: frame.flags & FrameFlag.warnings ? reader.stringList() : undefined,
    customPayload: readPayload(reader, frame),
  };
}

/** Returns the flag to set. */
function writePayload(writer: Writer, payload: CustomPayload | undefined): number {
  if (payload === undefined || writer.version < 4) return 0;
  writer.map(payload, (value) => writer.bytes(value));
  return FrameFlag.customPayload;
}

function readPayload(reader: Reader, frame: Frame): CustomPayload | undefined {
  if ((frame.flags & FrameFlag.customPayload) === 0) return undefined;
  if (frame.version < 4) throw new ProtocolError('A custom payload needs protocol v4 or later');
  return reader.map(() => reader.bytes());
}
