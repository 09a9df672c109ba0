import { decodeRequest, decodeResponse, encodeRequest, encodeResponse } from './frame-messages.ts';
import { type CodecOptions, FrameCodec } from './frames/frame-codec.ts';
import type { Request } from './messages/request.ts';
import type { Response } from './messages/response.ts';
import type { ProtocolError } from './protocol-error.ts';
import { encodeRefusal } from './refusal.ts';

/** Cassandra's own default limit on a request. */
export const DEFAULT_MAX_REQUEST_BYTES: number = 16 * 1024 * 1024;

/** The server's end of one connection: bytes in, requests out; responses in, bytes out. */
export class ServerCodec {
  readonly #frames: FrameCodec;

  constructor(options: CodecOptions = {}) {
    this.#frames = new FrameCodec({
      ...options,
      maxFrameBytes: options.maxFrameBytes ?? DEFAULT_MAX_REQUEST_BYTES,
    });
  }

  push(chunk: Buffer): void {
    this.#frames.push(chunk);
  }

  /** The next request, or undefined until more bytes arrive. After an error that is not fatal, read on. */
  read(): Request | undefined {
    const frame = this.#frames.read();
    return frame && decodeRequest(this.#frames, frame);
  }

  /** Send the results in the order of the calls: the answer to STARTUP changes how later ones look. */
  encode(response: Response): Buffer {
    return Buffer.concat(this.#frames.write([encodeResponse(this.#frames, response)]));
  }

  /** The answer to an error from `read`. For an unknown version it makes a driver step down. */
  encodeRefusal(error: ProtocolError): Buffer {
    return encodeRefusal(this.#frames, error);
  }
}

/** The client's end of one connection. Send nothing after STARTUP until its answer has been read. */
export class ClientCodec {
  readonly #frames: FrameCodec;

  constructor(options: CodecOptions = {}) {
    this.#frames = new FrameCodec(options);
  }

  push(chunk: Buffer): void {
    this.#frames.push(chunk);
  }

  read(): Response | undefined {
    const frame = this.#frames.read();
    return frame && decodeResponse(this.#frames, frame);
  }

  encode(request: Request): Buffer {
    return Buffer.concat(this.#frames.write([encodeRequest(this.#frames, request)]));
  }
}
