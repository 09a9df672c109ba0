export { errorNumber } from './bodies/error-body.ts';
export { MAX_STRING_BYTES } from './bytes/writer.ts';
export { ClientCodec, DEFAULT_MAX_REQUEST_BYTES, ServerCodec } from './codecs.ts';
export {
  decodeRequest,
  decodeResponse,
  encodeRequest,
  encodeResponse,
  peekBatch,
  peekResultKind,
  peekStatement,
} from './frame-messages.ts';
export type { Compression } from './frames/compression.ts';
export { type Frame, FrameFlag, type FrameHeader, Opcode } from './frames/frame.ts';
export { type CodecOptions, FrameCodec } from './frames/frame-codec.ts';
export type * from './messages/envelope.ts';
export type * from './messages/error.ts';
export type * from './messages/event.ts';
export type * from './messages/request.ts';
export type * from './messages/response.ts';
export { ProtocolError } from './protocol-error.ts';
export { encodeRefusal } from './refusal.ts';
export { decodeSideband, encodeSideband, SIDEBAND_KEY, SIDEBAND_OPTION } from './sideband.ts';
export { supportedOptions } from './versions.ts';
