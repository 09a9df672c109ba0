import {
  formatDouble,
  mayBePlugin,
  misconfigured,
  type OptionMap,
  parseDouble,
  parseInteger,
  qualifiedClass,
} from './properties.ts';

const PACKAGE = 'org.apache.cassandra.io.compress';
const CHUNK = 'chunk_length_in_kb';
const RATIO = 'min_compress_ratio';

type Accepts = (value: string) => boolean;

function between(low: number, high: number): Accepts {
  return (value) => {
    const level = parseInteger(value);
    return level !== undefined && level >= low && level <= high;
  };
}

/** Each compressor's own sub-options. */
const COMPRESSORS: ReadonlyMap<string, ReadonlyMap<string, Accepts>> = new Map([
  [
    `${PACKAGE}.LZ4Compressor`,
    new Map([
      ['lz4_compressor_type', (value: string): boolean => value === 'fast' || value === 'high'],
      ['lz4_high_compressor_level', between(1, 17)],
    ]),
  ],
  [`${PACKAGE}.ZstdCompressor`, new Map([['compression_level', between(-131072, 22)]])],
  [`${PACKAGE}.SnappyCompressor`, new Map()],
  [`${PACKAGE}.DeflateCompressor`, new Map()],
  [`${PACKAGE}.NoopCompressor`, new Map()],
]);

export const DEFAULT_COMPRESSION: OptionMap = new Map([
  [CHUNK, '16'],
  ['class', `${PACKAGE}.LZ4Compressor`],
]);

/** Checks a `compression` map and gives it as Cassandra stores it. */
export function prepareCompression(requested: OptionMap, offline: boolean): OptionMap {
  const options = new Map(requested);
  const enabled = options.size > 0 && (options.get('enabled') ?? 'true').toLowerCase() === 'true';
  options.delete('enabled');
  if (!enabled) {
    if (options.size === 0) return new Map([['enabled', 'false']]);
    throw misconfigured("If the 'enabled' option is set to false no other options must be specified");
  }
  const named = options.get('class');
  if (named === undefined) throw misconfigured("Missing sub-option 'class' for the 'compression' option.");
  if (named === '') {
    throw misconfigured("The 'class' option must not be empty. To disable compression use 'enabled' : false");
  }
  const className = qualifiedClass(named, PACKAGE);
  const own = COMPRESSORS.get(className);
  if (!own && !(offline && mayBePlugin(className))) {
    throw misconfigured(`Could not create Compression for type ${className}`);
  }
  for (const [name, value] of own ? options : []) {
    if (name === 'class' || name === CHUNK || name === RATIO) continue;
    const accepts = own?.get(name);
    if (!accepts) throw misconfigured(`Unknown compression options ${name}`);
    if (!accepts(value)) throw misconfigured(`Invalid value [${value}] for parameter '${name}'`);
  }
  options.set('class', className).set(CHUNK, String(readChunkLength(options.get(CHUNK) ?? '16')));
  const ratio = parseDouble(options.get(RATIO) ?? '0');
  if (ratio === undefined) throw misconfigured(`Invalid value for ${RATIO}`);
  if (ratio < 0) throw misconfigured(`Invalid negative ${RATIO}`);
  if (ratio > 0 && ratio < 1) throw misconfigured(`${RATIO} can either be 0 or greater than or equal to 1`);
  if (ratio === 0) options.delete(RATIO);
  else options.set(RATIO, formatDouble(ratio));
  return options;
}

function readChunkLength(text: string): number {
  const length = parseInteger(text);
  if (length === undefined) throw misconfigured(`Invalid value for ${CHUNK}`);
  if (length >= 2 ** 21) throw misconfigured(`Value of ${CHUNK} is too large (${length})`);
  if (length <= 0) throw misconfigured(`Invalid negative or null ${CHUNK}`);
  if (!Number.isInteger(Math.log2(length))) throw misconfigured(`${CHUNK} must be a power of 2`);
  return length;
}
