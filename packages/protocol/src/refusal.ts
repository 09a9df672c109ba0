import { encodeResponse } from './frame-messages.ts';
import { RESPONSE_BIT } from './frames/frame.ts';
import type { FrameCodec } from './frames/frame-codec.ts';
import type { ProtocolError } from './protocol-error.ts';
import { isSupportedVersion, LATEST_VERSION } from './versions.ts';

/**
 * The bytes that tell a client what was wrong with its own. This is also version negotiation: a client
 * that opens too high is answered in the latest version, and one that opens too low in its own.
 */
export function encodeRefusal(codec: FrameCodec, error: ProtocolError): Buffer {
  const claimed = error.version ?? LATEST_VERSION;
  const frame = encodeResponse(codec, {
    version: codec.version ?? (isSupportedVersion(claimed) ? claimed : LATEST_VERSION),
    stream: error.stream ?? 0,
    message: { kind: 'error', code: 'protocol-error', text: error.message },
  });
  if (codec.version === undefined && (claimed === 1 || claimed === 2)) {
    return Buffer.concat([Buffer.from([RESPONSE_BIT | claimed, 0]), frame.bytes.subarray(3)]);
  }
  return Buffer.concat(codec.write([frame]));
}
