import type { ProtocolVersion } from './messages/envelope.ts';
import { ProtocolError } from './protocol-error.ts';

export const LATEST_VERSION: ProtocolVersion = 5;
const VERSION_NAMES = ['3/v3', '4/v4', '5/v5'];

export function isSupportedVersion(version: number): version is ProtocolVersion {
  return version === 3 || version === 4 || version === 5;
}

/** Drivers look for these words to decide that they should try a lower version. */
export function unsupportedVersionText(version: number): string {
  return `Invalid or unsupported protocol version (${version}); supported versions are (${VERSION_NAMES.join(', ')})`;
}

/** For a field whose loss would change what a request means. */
export function requireV5(version: ProtocolVersion, field: string, value: unknown): void {
  if (version < 5 && value !== undefined) throw new ProtocolError(`${field} needs protocol v5`);
}

/** What a server built on this package can list in SUPPORTED. */
export function supportedOptions(): Map<string, readonly string[]> {
  return new Map([
    ['CQL_VERSION', ['3.4.7']],
    ['COMPRESSION', ['snappy', 'lz4']],
    ['PROTOCOL_VERSIONS', [...VERSION_NAMES]],
  ]);
}
