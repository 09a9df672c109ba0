import { DurationError, ValueError } from '../errors.ts';
import { absolute } from './decimal.ts';
import { encodeVint, readVint } from './vint.ts';

/** All three parts have one sign. */
export interface Duration {
  readonly months: bigint;
  readonly days: bigint;
  readonly nanoseconds: bigint;
}

const UNITS = [
  { symbol: 'y', name: 'years', part: 'months', size: 12n },
  { symbol: 'mo', name: 'months', part: 'months', size: 1n },
  { symbol: 'w', name: 'weeks', part: 'days', size: 7n },
  { symbol: 'd', name: 'days', part: 'days', size: 1n },
  { symbol: 'h', name: 'hours', part: 'nanoseconds', size: 3_600_000_000_000n },
  { symbol: 'm', name: 'minutes', part: 'nanoseconds', size: 60_000_000_000n },
  { symbol: 's', name: 'seconds', part: 'nanoseconds', size: 1_000_000_000n },
  { symbol: 'ms', name: 'milliseconds', part: 'nanoseconds', size: 1_000_000n },
  { symbol: 'us', name: 'microseconds', part: 'nanoseconds', size: 1_000n },
  { symbol: 'ns', name: 'nanoseconds', part: 'nanoseconds', size: 1n },
] as const;

const ISO_FORMATS = [
  /^P(?:(?<y>\d+)Y)?(?:(?<mo>\d+)M)?(?:(?<d>\d+)D)?(?:T(?:(?<h>\d+)H)?(?:(?<m>\d+)M)?(?:(?<s>\d+)S)?)?$/,
  /^P(?<w>\d+)W$/,
  /^P(?<y>\d{4})-(?<mo>\d\d)-(?<d>\d\d)T(?<h>\d\d):(?<m>\d\d):(?<s>\d\d)$/,
];

export function encodeDuration({ months, days, nanoseconds }: Duration): Buffer {
  return Buffer.concat([months, days, nanoseconds].map((part) => encodeVint((part << 1n) ^ (part >> 63n))));
}

/** Also validates. */
export function decodeDuration(bytes: Buffer): Duration {
  if (bytes.length < 3) throw new ValueError(`Expected at least 3 bytes for a duration (${bytes.length})`);
  let offset = 0;
  const next = (name: string, bits: number): bigint => {
    const read = readVint(bytes, offset);
    if (!read) throw new ValueError('Not enough bytes to read a duration');
    offset = read.end;
    const part = (read.value >> 1n) ^ -(read.value & 1n);
    if (part === BigInt.asIntN(bits, part)) return part;
    throw new ValueError(`The duration ${name} must be a ${bits} bits integer but was: ${part}`);
  };
  const duration = {
    months: next('months', 32),
    days: next('days', 32),
    nanoseconds: next('nanoseconds', 64),
  };
  const parts = Object.values(duration);
  if (isNegative(duration) && parts.some((part) => part > 0n)) {
    throw new ValueError(
      `The duration months, days and nanoseconds must be all of the same sign (${parts.join(', ')})`,
    );
  }
  return duration;
}

export function isNegative({ months, days, nanoseconds }: Duration): boolean {
  return months < 0n || days < 0n || nanoseconds < 0n;
}

export function negateDuration({ months, days, nanoseconds }: Duration): Duration {
  return { months: -months, days: -days, nanoseconds: -nanoseconds };
}

export function parseDuration(text: string): Duration {
  const unsigned = text.replace(/^-/, '');
  const total = { months: 0n, days: 0n, nanoseconds: 0n };
  let previous: (typeof UNITS)[number] | undefined;
  for (const [symbol, count] of quantities(unsigned)) {
    const unit = UNITS.find((candidate) => candidate.symbol === symbol);
    if (!unit) throw new DurationError(`Unable to convert '${unsigned}' to a duration`);
    if (unit === previous)
      throw new DurationError(`Invalid duration. The ${unit.name} are specified multiple times`);
    if (previous && UNITS.indexOf(unit) < UNITS.indexOf(previous)) {
      throw new DurationError(`Invalid duration. The ${previous.name} should be after ${unit.name}`);
    }
    previous = unit;
    total[unit.part] += BigInt(count) * unit.size;
    if (total[unit.part] >= (unit.part === 'nanoseconds' ? 2n ** 63n : 2n ** 31n)) {
      throw new DurationError(
        `Invalid duration. The total number of ${unit.part} must be less or equal to 2147483647`,
      );
    }
  }
  return unsigned === text ? total : negateDuration(total);
}

/** Each unit's symbol and count. Text that is no quantity comes last, with no symbol. */
function quantities(text: string): [symbol: string, count: string][] {
  const iso = ISO_FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
  if (iso) return Object.entries(iso).filter(([, count]) => count !== undefined);
  const matches = [...text.matchAll(/(\d+)(mo|[muµn]s|[ywdhms])|.+|^$/gisy)];
  return matches.map(([, count = '', symbol = '']) => [symbol.toLowerCase().replace('µ', 'u'), count]);
}

export function formatDuration(duration: Duration): string {
  const left = { ...duration };
  let text = isNegative(duration) ? '-' : '';
  for (const { symbol, part, size } of UNITS) {
    const count = absolute(left[part]) / size;
    if (symbol === 'w' || count === 0n) continue;
    text += `${count}${symbol}`;
    left[part] %= size;
  }
  return text;
}
