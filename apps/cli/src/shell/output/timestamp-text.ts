const FIRST_MILLIS = -62_135_596_800_000n;
const LAST_MILLIS = 253_402_300_799_999n;

/** Throws a RangeError for a zone that is not known. */
export function timeZoneNamed(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
}

/** `2024-03-01 12:00:00.250000+0000`. Outside the years 1 to 9999 it is the milliseconds since 1970. */
export function timestampText(millis: bigint, zone: Intl.DateTimeFormat | undefined): string {
  if (millis < FIRST_MILLIS || millis > LAST_MILLIS) return String(millis);
  const [, sign = '+', hours = '00', minutes = '00', seconds = ''] =
    /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(zone?.format(Number(millis)) ?? '') ?? [];
  const offset =
    (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  const local = new Date(Number(millis) + offset).toISOString().replace('T', ' ').slice(0, -1);
  return `${local}000${sign}${hours}${minutes}${seconds}`;
}
