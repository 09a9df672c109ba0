import type { Duration } from '../codec/duration.ts';
import {
  decodeBigint,
  decodeDate,
  encodeBigint,
  encodeDate,
  encodeTimeuuid,
  timeuuidMicros,
} from '../codec/natives.ts';
import { daysFromClampedCivil, MILLIS_PER_DAY, splitMillis } from '../text/calendar.ts';

export type InstantKind = 'timestamp' | 'date' | 'timeuuid';

export function toMillis(kind: InstantKind, bytes: Buffer): bigint {
  if (kind === 'timestamp') return decodeBigint(bytes);
  return kind === 'date' ? BigInt(decodeDate(bytes)) * MILLIS_PER_DAY : timeuuidMicros(bytes) / 1000n;
}

/** As in Cassandra, a date before 1970 is rounded up, towards the epoch. */
export function fromMillis(kind: 'timestamp' | 'date', millis: bigint): Buffer {
  return kind === 'timestamp' ? encodeBigint(millis) : encodeDate(Number(millis / MILLIS_PER_DAY));
}

/** The first and the last timeuuid of a millisecond. The last 8 bytes compare as signed. */
export function minTimeuuid(millis: bigint): Buffer {
  return encodeTimeuuid(millis * 1000n, Buffer.alloc(8, 0x80));
}

export function maxTimeuuid(millis: bigint): Buffer {
  return encodeTimeuuid(millis * 1000n, Buffer.alloc(8, 0x7f), 9999n);
}

export function addDuration(millis: bigint, { months, days, nanoseconds }: Duration): bigint {
  return addMonths(millis, months) + days * MILLIS_PER_DAY + nanoseconds / 1_000_000n;
}

function addMonths(millis: bigint, months: bigint): bigint {
  if (months === 0n) return millis;
  const { date, millisOfDay } = splitMillis(millis);
  return (
    BigInt(daysFromClampedCivil({ ...date, month: date.month + Number(months) })) * MILLIS_PER_DAY +
    millisOfDay
  );
}

/** The start of the step that holds `millis`, where steps of that duration begin at `start`. */
export function floorToStep(millis: bigint, step: Duration, start: bigint): bigint {
  const fixedPart = addDuration(0n, { ...step, months: 0n });
  if (step.months === 0n) return fixedPart === 0n ? millis : millis - ((millis - start) % fixedPart);
  const [from, to] = [splitMillis(start).date, splitMillis(millis).date];
  const boundary = (steps: bigint): bigint => addMonths(start, steps * step.months) + steps * fixedPart;
  let high = BigInt((to.year - from.year) * 12 + to.month - from.month) / step.months;
  // For whole months Cassandra looks at the month alone, even if the boundary then comes after `millis`.
  let low = fixedPart === 0n ? high : 0n;
  while (low < high) {
    const middle = (low + high + 1n) / 2n;
    if (boundary(middle) <= millis) low = middle;
    else high = middle - 1n;
  }
  return boundary(low);
}
