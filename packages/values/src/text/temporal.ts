import { ValueError } from '../errors.ts';
import {
  type CivilDate,
  civilFromDays,
  daysFromCivil,
  daysFromClampedCivil,
  daysInMonth,
  MILLIS_PER_DAY,
  splitMillis,
} from './calendar.ts';
import { zoneOffsetMillis } from './time-zone.ts';

const INTEGER = /^-?\d+$/;
const DATE_AND_TIME = /^(-?\d{1,9})-(\d+)-(\d+)[T ](\d+):(\d+)(?::(\d+))?(?:\.(\d{0,9}))?(\D.*)?$/;
const DATE_ONLY = /^(\d{4}|[+-]\d{4,9})-(\d\d)-(\d\d)((?![T ]\d)\D.*)?$/;

/** Milliseconds since the epoch. Text without a zone is read as UTC. */
export function parseTimestamp(text: string): bigint {
  if (text.toLowerCase() === 'now') return BigInt(Date.now());
  if (INTEGER.test(text)) {
    if (BigInt(text) === BigInt.asIntN(64, BigInt(text))) return BigInt(text);
    throw new ValueError(`Unable to make long (for date) from: '${text}'`);
  }
  const millis = readTimestamp(text);
  if (millis === undefined) throw new ValueError(`Unable to parse a date/time from '${text}'`);
  return millis;
}

function readTimestamp(text: string): bigint | undefined {
  const match = DATE_AND_TIME.exec(text.replace(DATE_ONLY, '$1-$2-$3 0:0$4').replace(/^\+(?=\d{5})/, ''));
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((n) => Number(n ?? 0));
  const millis = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  const millisOfDay = ((hour * 60 + minute) * 60 + second) * 1000 + millis;
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > 31) return undefined;
  if (minute > 59 || second > 59 || millisOfDay > MILLIS_PER_DAY) return undefined;
  const local = BigInt(daysFromClampedCivil({ year, month, day })) * MILLIS_PER_DAY + BigInt(millisOfDay);
  const offset = match[8] === undefined ? 0 : zoneOffsetMillis(match[8], Number(local));
  return offset === undefined ? undefined : local - BigInt(offset);
}

export function formatTimestamp(millis: bigint, separator: 'T' | ' '): string {
  const { date, millisOfDay } = splitMillis(millis);
  // Cassandra prints the year of the era, without the era.
  const year = date.year > 0 ? date.year : 1 - date.year;
  return `${formatCivil({ ...date, year })}${separator}${formatTime(millisOfDay * 1_000_000n).slice(0, 12)}Z`;
}

/** Days since 1970-01-01. A bare number is the stored form, which counts from 2^31 days earlier. */
export function parseDate(text: string): number {
  if (INTEGER.test(text)) {
    if (Number(text) >= 0 && Number(text) < 2 ** 32) return Number(text) - 2 ** 31;
    throw new ValueError(`Unable to make unsigned int (for date) from: '${text}'`);
  }
  const match = /^(\d{4}|-(?!0000-)\d{4,9}|\+\d{5,9})-(\d\d)-(\d\d)$/.exec(text);
  const [year = 0, month = 0, day = 0] = match?.slice(1).map(Number) ?? [];
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) {
    throw new ValueError(`Unable to coerce '${text}' to a formatted date (long)`);
  }
  const days = daysFromCivil({ year, month, day });
  if (days === (days | 0)) return days;
  const limit =
    days < 0
      ? `less than min supported date ${formatDate(-(2 ** 31))}`
      : `greater than max supported date ${formatDate(2 ** 31 - 1)}`;
  throw new ValueError(`Input date ${text} is ${limit}T00:00Z`);
}

export function formatDate(days: number): string {
  return formatCivil(civilFromDays(days));
}

function formatCivil({ year, month, day }: CivilDate): string {
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

/** Nanoseconds since midnight. */
export function parseTime(text: string): bigint {
  if (INTEGER.test(text)) {
    if (BigInt(text) >= 0n && BigInt(text) < MILLIS_PER_DAY * 1_000_000n) return BigInt(text);
    throw new ValueError(`Unable to make long (for time) from: '${text}'`);
  }
  const match = /^(\+?\d+):(\+?\d+):(\+?\d+)(?:\.(\d{1,9}))?$/.exec(text.trim());
  const [hour = 0, minute = 0, second = 0] = match?.slice(1, 4).map(Number) ?? [];
  if (!match || hour > 23 || minute > 59 || second > 59) {
    throw new ValueError(`(TimeType) Unable to coerce '${text}' to a formatted time (long)`);
  }
  return BigInt(((hour * 60 + minute) * 60 + second) * 1e9 + Number((match[4] ?? '').padEnd(9, '0')));
}

export function formatTime(nanos: bigint): string {
  const seconds = nanos / 1_000_000_000n;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => pad(part, 2));
  return `${clock.join(':')}.${pad(nanos % 1_000_000_000n, 9)}`;
}

function pad(value: number | bigint, width: number): string {
  return String(value).padStart(width, '0');
}
