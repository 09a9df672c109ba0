type SizeLimit = 'maxFrameBytes' | 'maxDecompressedBytes';

export interface ProtocolErrorContext {
  /** The stream of the frame at fault, where its header could be read. */
  readonly stream?: number | undefined;
  /** The version that the frame claimed, supported or not. */
  readonly version?: number | undefined;
  readonly fatal?: boolean | undefined;
  readonly limit?: SizeLimit | undefined;
}

/** Bytes that break the protocol, or a message that it cannot carry. This package throws nothing else. */
export class ProtocolError extends Error {
  override readonly name: string = 'ProtocolError';
  readonly stream: number | undefined;
  readonly version: number | undefined;
  /** Whether the start of the next frame is lost, so that the connection must be closed. */
  readonly fatal: boolean;
  /** The codec's option that was exceeded, if that is all that is wrong. */
  readonly limit: SizeLimit | undefined;

  constructor(message: string, context: ProtocolErrorContext = {}) {
    super(message);
    this.stream = context.stream;
    this.version = context.version;
    this.fatal = context.fatal ?? false;
    this.limit = context.limit;
  }
}
