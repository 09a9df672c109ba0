import {
  formatDouble,
  isBooleanText,
  listText,
  mayBePlugin,
  misconfigured,
  type OptionMap,
  parseDouble,
  parseInteger,
  qualifiedClass,
} from './properties.ts';

const PACKAGE = 'org.apache.cassandra.db.compaction';
const AGGRESSIVE_EXPIRATION = 'unsafe_aggressive_sstable_expiration';
const MEBIBYTE = 2 ** 20;

/** Gives what is wrong with a sub-option's value, if anything. */
type Check = (value: string, name: string, options: OptionMap) => string | undefined;

const anything: Check = () => undefined;

const boolean: Check = (value, name) =>
  isBooleanText(value) ? undefined : `${name} should either be 'true' or 'false', not ${value}`;

function integer(minimum: number, bits: 32 | 64): Check {
  return (value, name) => {
    const parsed = parseInteger(value, bits);
    if (parsed === undefined) return `${value} is not a parsable int (base10) for ${name}`;
    return parsed < minimum ? `${name} must be at least ${minimum}, but was ${value}` : undefined;
  };
}

function oneOf(...allowed: string[]): Check {
  return (value, name) => (allowed.includes(value) ? undefined : `${value} is not valid for ${name}`);
}

function anyCaseOf(...allowed: string[]): Check {
  return (value, name) =>
    allowed.includes(value.toUpperCase())
      ? undefined
      : `Invalid value ${value.toUpperCase()} for '${name}' compaction sub-option - must be one of the following ${listText(allowed)}.`;
}

function parseSize(text: string): number | undefined {
  const match = /^([+-]?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?) ?(?:([KMGTPE])i|([kMGTPE]))?B$/.exec(text);
  if (!match) return undefined;
  const [, amount, binary, decimal] = match;
  const power = ' KMGTPE'.indexOf((binary ?? decimal ?? ' ').toUpperCase());
  return Number(amount) * (binary ? 1024 : 1000) ** power;
}

function size(minimum: number, limit: (options: OptionMap) => number = () => 2 ** 63): Check {
  return (value, name, options) => {
    const bytes = parseSize(value);
    if (bytes === undefined) return `${name} ${value} is not a valid size in bytes`;
    return bytes >= minimum && bytes < limit(options)
      ? undefined
      : `${name} ${value} is not acceptable, size must be at least ${minimum} and below ${limit(options)} bytes`;
  };
}

const bucket: Check = (value, name, options) => {
  if (parseDouble(value) === undefined) return `${value} is not a parsable float for ${name}`;
  const low = parseDouble(options.get('bucket_low') ?? '') ?? 0.5;
  const high = parseDouble(options.get('bucket_high') ?? '') ?? 1.5;
  return high <= low
    ? `bucket_high value (${formatDouble(high)}) is less than or equal to the bucket_low value (${formatDouble(low)})`
    : undefined;
};

const threshold: Check = (value, name) =>
  /^\d{1,9}$/.test(value)
    ? undefined
    : `Invalid value ${value} for '${name}' compaction sub-option - must be an integer`;

const COMMON: Record<string, Check> = {
  tombstone_threshold: (value, name) =>
    (parseDouble(value) ?? -1) < 0 ? `${name} must be greater than 0, but was ${value}` : undefined,
  tombstone_compaction_interval: integer(0, 64),
  unchecked_tombstone_compaction: boolean,
  log_all: boolean,
  enabled: boolean,
  only_purge_repaired_tombstones: anything,
  provide_overlapping_tombstones: anyCaseOf('NONE', 'ROW', 'CELL'),
};

const TIERED: Record<string, Check> = {
  ...COMMON,
  min_sstable_size: integer(0, 64),
  bucket_low: bucket,
  bucket_high: bucket,
  min_threshold: threshold,
  max_threshold: threshold,
};

const STRATEGIES: ReadonlyMap<string, ReadonlyMap<string, Check>> = new Map(
  Object.entries<Record<string, Check>>({
    SizeTieredCompactionStrategy: TIERED,
    LeveledCompactionStrategy: {
      ...TIERED,
      sstable_size_in_mb: integer(1, 32),
      fanout_size: integer(1, 32),
      single_sstable_uplevel: anything,
    },
    TimeWindowCompactionStrategy: {
      ...TIERED,
      timestamp_resolution: oneOf('SECONDS', 'MILLISECONDS', 'MICROSECONDS', 'NANOSECONDS'),
      compaction_window_unit: oneOf('MINUTES', 'HOURS', 'DAYS'),
      compaction_window_size: integer(1, 32),
      expired_sstable_check_frequency_seconds: integer(0, 64),
      [AGGRESSIVE_EXPIRATION]: boolean,
    },
    UnifiedCompactionStrategy: {
      ...COMMON,
      scaling_parameters: (value) =>
        value.split(',').every((part) => /^(N|[LT]0*([2-9]|[1-9]\d+)|[+-]?\d+)$/.test(part.trim()))
          ? undefined
          : `Scaling parameter ${value} must match N|L[0-9]+|T[0-9]+|[+-]?[0-9]+, with a fan factor of 2 or more`,
      base_shard_count: integer(1, 32),
      target_sstable_size: size(MEBIBYTE),
      flush_size_override: size(MEBIBYTE),
      min_sstable_size: size(0, (options) =>
        Math.ceil((parseSize(options.get('target_sstable_size') ?? '') ?? 1024 * MEBIBYTE) * Math.SQRT1_2),
      ),
      max_sstables_to_compact: integer(-(2 ** 31), 32),
      expired_sstable_check_frequency_seconds: integer(1, 64),
      [AGGRESSIVE_EXPIRATION]: boolean,
      overlap_inclusion_method: anyCaseOf('NONE', 'SINGLE', 'TRANSITIVE'),
      sstable_growth: (value, name) => {
        const growth = (parseDouble(value.replace(/%$/, '')) ?? -1) / (value.endsWith('%') ? 100 : 1);
        return growth >= 0 && growth <= 1 ? undefined : `${name} ${value} must be between 0 and 1`;
      },
    },
  }).map(([name, checks]) => [`${PACKAGE}.${name}`, new Map(Object.entries(checks))]),
);

export const DEFAULT_COMPACTION: OptionMap = new Map([
  ['class', `${PACKAGE}.SizeTieredCompactionStrategy`],
  ['max_threshold', '32'],
  ['min_threshold', '4'],
]);

export function isLeveled(compaction: OptionMap): boolean {
  return compaction.get('class') === `${PACKAGE}.LeveledCompactionStrategy`;
}

/** Checks a `compaction` map and fills in what Cassandra does. */
export function prepareCompaction(requested: OptionMap, offline: boolean): OptionMap {
  const named = requested.get('class');
  if (named === undefined) throw misconfigured("Missing sub-option 'class' for the 'compaction' option");
  const className = qualifiedClass(named, PACKAGE);
  const options = new Map(requested).set('class', className);
  const checks = STRATEGIES.get(className);
  if (!checks) {
    if (offline && (mayBePlugin(className) || className.endsWith('.DateTieredCompactionStrategy')))
      return options;
    throw misconfigured(`Unable to find compaction strategy class '${className}'`);
  }
  for (const [name, value] of options) {
    const problem = checks.get(name)?.(value, name, options);
    if (problem !== undefined) throw misconfigured(problem);
  }
  const unknown = [...options.keys()].filter((name) => name !== 'class' && !checks.has(name));
  if (unknown.length > 0) {
    const strategy = className.slice(PACKAGE.length + 1);
    throw misconfigured(`Properties specified ${listText(unknown)} are not understood by ${strategy}`);
  }
  if (!checks.has('min_threshold')) return options;
  if (!offline && options.get(AGGRESSIVE_EXPIRATION)?.toLowerCase() === 'true') {
    throw misconfigured(
      `${AGGRESSIVE_EXPIRATION} is requested but not allowed, restart cassandra with -Dcassandra.allow_${AGGRESSIVE_EXPIRATION}=true to allow it`,
    );
  }
  const filled = new Map([...DEFAULT_COMPACTION, ...options]);
  checkThresholds(Number(filled.get('min_threshold')), Number(filled.get('max_threshold')));
  return filled;
}

function checkThresholds(min: number, max: number): void {
  if (min === 0 || max === 0) {
    throw misconfigured(
      'Disabling compaction by setting compaction thresholds to 0 has been removed, ' +
        "set the compaction option 'enabled' to false instead.",
    );
  }
  if (min < 2) throw misconfigured(`Min compaction threshold cannot be less than 2 (got ${min})`);
  if (min > max) {
    throw misconfigured(
      `Min compaction threshold (got ${min}) cannot be greater than max compaction threshold (got ${max})`,
    );
  }
}
