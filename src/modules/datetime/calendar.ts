// Between moments and what a calendar and a clock show. The calendar is `Date`'s: Gregorian in every
// year, with a year 0.

import {
  DAYS_PER_WEEK,
  SECONDS_PER_DAY,
  secondsIn,
  type TimeZone,
} from "../../vm/time-zones/zone.ts";

export const MILLISECONDS_PER_SECOND = 1000;
export const NANOSECONDS_PER_MILLISECOND = 1e6;
export const NANOSECONDS_PER_SECOND = 1e9;
export const LEAP_SECOND = 60;
/** The years that both libraries document. */
export const FIRST_YEAR = 1400;
export const LAST_YEAR = 9999;
const THURSDAY = 4;

/** A moment. A leap second counts as the second before it, with a whole second more of nanoseconds. */
export interface Instant {
  /** Since 1970 began. */
  readonly seconds: number;
  readonly nanoseconds: number;
}

export interface Fields {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly nanosecond: number;
}

/** A moment as it is known in one place. */
export interface CivilTime extends Fields {
  readonly instant: Instant;
  /** Has the same fields in UTC, down to the second. */
  readonly date: Date;
  /** Sunday is 0. */
  readonly weekday: number;
  /** Seconds ahead of UTC; undefined for universal time. */
  readonly offset: number | undefined;
}

export function fromMilliseconds(milliseconds: number): Instant {
  const seconds = Math.floor(milliseconds / MILLISECONDS_PER_SECOND);
  const rest = milliseconds - seconds * MILLISECONDS_PER_SECOND;
  return normalized(seconds, Math.round(rest * NANOSECONDS_PER_MILLISECOND));
}

export function fromSeconds(seconds: number): Instant {
  const whole = Math.floor(seconds);
  return normalized(whole, Math.round((seconds - whole) * NANOSECONDS_PER_SECOND));
}

/** Rounding may have made a whole second, which is no leap second. The sums also clear a -0. */
function normalized(seconds: number, nanoseconds: number): Instant {
  const carry = Math.floor(nanoseconds / NANOSECONDS_PER_SECOND);
  return { seconds: seconds + carry, nanoseconds: nanoseconds - carry * NANOSECONDS_PER_SECOND };
}

export function toMilliseconds({ seconds, nanoseconds }: Instant): number {
  return seconds * MILLISECONDS_PER_SECOND + wholeMilliseconds(nanoseconds);
}

export function wholeMilliseconds(nanoseconds: number): number {
  return Math.floor(nanoseconds / NANOSECONDS_PER_MILLISECOND);
}

export function compareInstants(left: Instant, right: Instant): number {
  return left.seconds - right.seconds || left.nanoseconds - right.nanoseconds;
}

/** Without a zone, in universal time. */
export function civilTime(instant: Instant, zone?: TimeZone): CivilTime {
  const offset = zone?.offset(instant.seconds);
  const date = new Date((instant.seconds + (offset ?? 0)) * MILLISECONDS_PER_SECOND);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds() + Math.floor(instant.nanoseconds / NANOSECONDS_PER_SECOND),
    nanosecond: instant.nanoseconds % NANOSECONDS_PER_SECOND,
    instant,
    date,
    weekday: date.getUTCDay(),
    offset,
  };
}

/** The seconds since 1970 at which a day begins in UTC, or undefined if there is no such day. */
export function startOfDay(year: number, month: number, day: number): number | undefined {
  // `Date.UTC` would take the years 0 to 99 for 1900 to 1999.
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / MILLISECONDS_PER_SECOND : undefined;
}

/** The moment at which UTC has these fields, or undefined if one of them is out of its range. */
export function universalInstant(fields: Fields): Instant | undefined {
  const { year, month, day, hour, minute, second, nanosecond } = fields;
  const start = startOfDay(year, month, day);
  if (start === undefined || hour > 23 || minute > 59 || second > LEAP_SECOND) return undefined;
  const leap = Number(second === LEAP_SECOND);
  return {
    seconds: start + secondsIn(hour, minute, second - leap),
    nanoseconds: nanosecond + leap * NANOSECONDS_PER_SECOND,
  };
}

/**
 * When the zone's clocks show what UTC's show at `shown`. A time that they repeat is taken the first
 * time round, and one that they skip as if they had not changed yet.
 */
export function localInstant(
  shown: Instant,
  zone: TimeZone,
): { instant: Instant; occurs: "never" | "once" | "twice" } {
  // No zone is a day away from UTC, and none changes twice in two days.
  const before = zone.offset(shown.seconds - SECONDS_PER_DAY);
  const after = zone.offset(shown.seconds + SECONDS_PER_DAY);
  const fitting =
    before === after
      ? [before]
      : [before, after].filter((offset) => zone.offset(shown.seconds - offset) === offset);
  return {
    instant: shifted(shown, fitting[0] ?? before),
    occurs: fitting.length === 0 ? "never" : fitting.length === 1 ? "once" : "twice",
  };
}

/** The moment at which a clock `offset` seconds ahead shows what UTC's shows at `shown`. */
export function shifted(shown: Instant, offset: number): Instant {
  return { seconds: shown.seconds - offset, nanoseconds: shown.nanoseconds };
}

/** From 1. */
export function dayOfYear({ year, month, day }: Fields): number {
  return (startOfDay(year, month, day)! - startOfDay(year, 1, 1)!) / SECONDS_PER_DAY + 1;
}

/** From 1 for Monday to 7 for Sunday. */
export function isoWeekday({ weekday }: CivilTime): number {
  return weekday || DAYS_PER_WEEK;
}

/** In ISO 8601 a week belongs to the year of its Thursday. */
export function isoWeek(time: CivilTime): { year: number; week: number } {
  const shown = time.instant.seconds + (time.offset ?? 0);
  const thursday = civilTime(fromSeconds(shown + (THURSDAY - isoWeekday(time)) * SECONDS_PER_DAY));
  return { year: thursday.year, week: Math.ceil(dayOfYear(thursday) / DAYS_PER_WEEK) };
}

export function twelveHour({ hour }: Fields): number {
  return hour % 12 || 12;
}
