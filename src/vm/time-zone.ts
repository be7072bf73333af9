/** A time zone as `os.date` needs it. Each `time` is in seconds since 1970 began. */
export interface TimeZone {
  /** Seconds ahead of UTC. */
  offset(time: number): number;
  isDaylightSaving(time: number): boolean;
  /** What `%Z` gives. */
  name(time: number): string;
}

/** A year short of the last `Date`. Later times get the rules of this one. */
const LATEST_TIME = 8.6399e12;
const JANUARY = 0;
const JULY = 6;

function dateAt(time: number): Date {
  return new Date(Math.min(time, LATEST_TIME) * 1000);
}

/** The zone that JavaScript's `Date` is in. */
export const LOCAL_ZONE: TimeZone = {
  offset: (time) => Math.round(-dateAt(time).getTimezoneOffset() * 60),

  // JavaScript does not say, but one of these months is in standard time in either hemisphere.
  isDaylightSaving(time) {
    const date = dateAt(time);
    const offsetIn = (month: number): number =>
      new Date(date.getFullYear(), month).getTimezoneOffset();
    return date.getTimezoneOffset() < Math.max(offsetIn(JANUARY), offsetIn(JULY));
  },

  name(time) {
    const parts = new Intl.DateTimeFormat("en-US", { timeZoneName: "short" }).formatToParts(
      dateAt(time),
    );
    return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
  },
};
