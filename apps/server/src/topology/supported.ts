import { SIDEBAND_OPTION, supportedOptions } from '@cql-explain/protocol';
import type { Reply } from '../reply.ts';

/** The cluster's SUPPORTED, less the versions and compressions that we cannot read, plus the sideband. */
export function advertise(cluster: ReadonlyMap<string, readonly string[]>): Reply {
  const options = new Map(cluster);
  const ours = supportedOptions();
  for (const key of ['PROTOCOL_VERSIONS', 'COMPRESSION']) {
    const common = cluster.get(key)?.filter((value) => ours.get(key)?.includes(value));
    if (common !== undefined) options.set(key, common);
  }
  // The value is the report's format version.
  options.set(SIDEBAND_OPTION, ['1']);
  return { message: { kind: 'supported', options } };
}
