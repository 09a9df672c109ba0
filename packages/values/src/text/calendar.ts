/** A day of the proleptic Gregorian calendar. January is month 1. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export const MILLIS_PER_DAY = 86_400_000n;

// CQL's years reach far beyond Date's. The calendar repeats every 400 years, so Date handles one cycle.
const CYCLE_YEARS = 400;
const CYCLE_DAYS = 146_097;

/** Days since 1970-01-01. A month or day out of range carries over. */
export function daysFromCivil({ year, month, day }: CivilDate): number {
  const months = year * 12 + month - 1;
  const cycles = Math.floor(months / 12 / CYCLE_YEARS) - 5;
  const millis = Date.UTC(2000, months - (cycles + 5) * CYCLE_YEARS * 12, day);
  return millis / Number(MILLIS_PER_DAY) + cycles * CYCLE_DAYS;
}

export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor(days / CYCLE_DAYS);
  const date = new Date((days - cycles * CYCLE_DAYS) * Number(MILLIS_PER_DAY));
  return {
    year: date.getUTCFullYear() + cycles * CYCLE_YEARS,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
  };
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil({ year, month: month + 1, day: 1 }) - daysFromCivil({ year, month, day: 1 });
}

/** Like `daysFromCivil`, but a day past the month's end becomes its last day. */
export function daysFromClampedCivil({ year, month, day }: CivilDate): number {
  return daysFromCivil({ year, month, day: Math.min(day, daysInMonth(year, month)) });
}

export function splitMillis(millis: bigint): { date: CivilDate; millisOfDay: bigint } {
  const millisOfDay = ((millis % MILLIS_PER_DAY) + MILLIS_PER_DAY) % MILLIS_PER_DAY;
  return { date: civilFromDays(Number((millis - millisOfDay) / MILLIS_PER_DAY)), millisOfDay };
}
