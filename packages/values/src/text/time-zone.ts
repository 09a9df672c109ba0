const HOUR = 3_600_000;
const OFFSET = /^(?: ?| (?:UTC?|GMT))([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?$/;

// An abbreviation names a region, so PST in July is daylight time.
const ABBREVIATIONS: readonly (readonly [RegExp, string])[] = [
  [/^E[SD]T$|^Eastern (Standard|Daylight) Time$/, 'America/New_York'],
  [/^C[SD]T$|^Central (Standard|Daylight) Time$/, 'America/Chicago'],
  [/^M[SD]T$|^Mountain (Standard|Daylight) Time$/, 'America/Denver'],
  [/^P[SD]T$|^Pacific (Standard|Daylight) Time$/, 'America/Los_Angeles'],
  [/^CES?T$|^Central European (Standard|Summer) Time$/, 'Europe/Paris'],
];

/** The offset that the text after a timestamp gives to that local time; undefined if it is no zone. */
export function zoneOffsetMillis(suffix: string, localMillis: number): number | undefined {
  if (/^( ?Z| UTC?| GMT)$/.test(suffix)) return 0;
  if (OFFSET.test(suffix)) return fixedOffset(suffix);
  if (!/^ [A-Z]/.test(suffix)) return undefined;
  const name = suffix.slice(1);
  const timeZone = ABBREVIATIONS.find(([pattern]) => pattern.test(name))?.[1] ?? name;
  try {
    return regionOffset(
      new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
      localMillis,
    );
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function fixedOffset(text: string): number | undefined {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  const millis = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  if (Number(minutes) > 59 || millis > 18 * HOUR) return undefined;
  return sign === '-' ? -millis : millis;
}

/** Where the clocks skip or repeat a local time, the offset from before the change holds. */
function regionOffset(format: Intl.DateTimeFormat, localMillis: number): number {
  const offsetAt = (instant: number): number => fixedOffset(format.format(instant).replace(/^.*,/, '')) ?? 0;
  const before = offsetAt(localMillis - 24 * HOUR);
  const after = offsetAt(localMillis + 24 * HOUR);
  return offsetAt(localMillis - before) !== before && offsetAt(localMillis - after) === after
    ? after
    : before;
}
