/** The rules of a time zone. Each `time` is in seconds since 1970 began. */
export interface TimeZone {
  /** Seconds ahead of UTC. */
  offset(time: number): number;
  isDaylightSaving(time: number): boolean;
  /** What `%Z` gives in `os.date`. */
  name(time: number): string;
}

/** A year short of the last `Date`. Times further from 1970 get the rules of this one. */
const FURTHEST_TIME = 8.6399e12;
export const SECONDS_PER_DAY = 86_400;
export const DAYS_PER_WEEK = 7;
const JANUARY = 0;
const JULY = 6;
/** Local mean times have seconds. Some engines write the minus as U+2212, and zero as `GMT`. */
const LONG_OFFSET = /GMT(?:(\D)(\d+):(\d+)(?::(\d+))?)?/;

export const UTC: TimeZone = { offset: () => 0, isDaylightSaving: () => false, name: () => "UTC" };

/** The zone that JavaScript's `Date` is in. */
export const LOCAL_ZONE: TimeZone = zoneWith(undefined, (date) => {
  // `getTimezoneOffset` drops the seconds.
  const days = ((date.getDay() - date.getUTCDay() + 1 + DAYS_PER_WEEK) % DAYS_PER_WEEK) - 1;
  const local = secondsIn(date.getHours(), date.getMinutes(), date.getSeconds());
  const universal = secondsIn(date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds());
  return days * SECONDS_PER_DAY + local - universal;
});

/** The zone with this name in the IANA database, if `Intl` knows it. */
export function findTimeZone(timeZone: string): TimeZone | undefined {
  // The first use of `Intl` takes milliseconds.
  if (timeZone === "UTC") return UTC;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  return zoneWith(timeZone, (date) => {
    const [, sign = "+", hours = 0, minutes = 0, seconds = 0] = LONG_OFFSET.exec(
      format.format(date),
    )!;
    return (sign === "+" ? 1 : -1) * secondsIn(Number(hours), Number(minutes), Number(seconds));
  });
}

function zoneWith(timeZone: string | undefined, offsetAt: (date: Date) => number): TimeZone {
  let names: Intl.DateTimeFormat | undefined;
  return {
    offset: (time) => offsetAt(dateAt(time)),

    // JavaScript does not say, but one of these months is in standard time in either hemisphere.
    isDaylightSaving(time) {
      const date = dateAt(time);
      const offsetIn = (month: number): number =>
        offsetAt(new Date(Date.UTC(date.getUTCFullYear(), month)));
      return offsetAt(date) > Math.min(offsetIn(JANUARY), offsetIn(JULY));
    },

    name(time) {
      // The system's zone can change while the process runs.
      if (!names || timeZone === undefined) {
        names = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "short" });
      }
      const parts = names.formatToParts(dateAt(time));
      return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
    },
  };
}

function dateAt(time: number): Date {
  return new Date(Math.max(-FURTHEST_TIME, Math.min(time, FURTHEST_TIME)) * 1000);
}

export function secondsIn(hours: number, minutes: number, seconds = 0): number {
  return (hours * 60 + minutes) * 60 + seconds;
}
