// The dates of RFC 3339 (`2003-07-01T10:52:37+02:00`) and RFC 2822 (`Tue, 1 Jul 2003 10:52:37 +0200`).

import { secondsIn } from "../../vm/time-zones/zone.ts";
import {
  civilTime,
  LAST_YEAR,
  shifted,
  startOfDay,
  universalInstant,
  type Fields,
  type Instant,
} from "./calendar.ts";
import { DateTimeError } from "./error.ts";
import { Locale } from "./locale.ts";
import { formatInEnglish } from "./strftime.ts";

/** The longest line of a mail. It keeps the work on a string short, whatever a script passes. */
export const MAX_DATE_LENGTH = 998;

const RFC_3339 =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:Z|([-+\u2212])(\d\d):(\d\d))$/i;
const RFC_2822 =
  /^\s*(?:([a-z]{3}),\s*)?(\d\d?)\s+([a-z]{3})\s+(\d{2,5})\s+(\d\d)\s*:\s*(\d\d)(?:\s*:(\d\d))?\s+(?:([-+])(\d\d)(\d\d)|([a-z]+))(.*)$/is;
const UNIVERSAL_ZONE = /^(?:GMT|UT|[A-IK-Z])$/;
/** Eastern to Pacific, in standard or daylight time. */
const AMERICAN_ZONE = /^[ECMP][SD]T$/;
const EASTERN_HOURS = -5;
const MONTHS_PER_YEAR = 12;
const EXCERPT_LENGTH = 60;

export function toRfc3339(instant: Instant): string {
  return formatInEnglish("%+", civilTime(instant));
}

export function toRfc2822(instant: Instant): string {
  const time = civilTime(instant);
  if (time.year < 0 || time.year > LAST_YEAR) {
    throw new DateTimeError(`RFC 2822 cannot express the year ${time.year}`);
  }
  return formatInEnglish("%a, %-d %b %Y %T %z", time);
}

/** @throws {DateTimeError} */
export function parseRfc3339(text: string): Instant {
  const fail = failure("RFC 3339", text);
  const match = text.length <= MAX_DATE_LENGTH && RFC_3339.exec(text);
  if (!match) return fail("expected a form such as 2003-07-01T10:52:37Z");
  const [, year, month, day, hour, minute, second, fraction = "", ...zone] = match;
  const fields = {
    year: Number(year),
    month: Number(month),
    day: Number(day),
    hour: Number(hour),
    minute: Number(minute),
    second: Number(second),
    nanosecond: Number(fraction.slice(0, 9).padEnd(9, "0")),
  };
  return shifted(shownBy(fields, fail), numericOffset(zone, fail));
}

/** It takes the obsolete forms too: short years, named zones and comments at the end. */
export function parseRfc2822(text: string): Instant {
  const fail = failure("RFC 2822", text);
  const match = text.length <= MAX_DATE_LENGTH && RFC_2822.exec(text);
  if (!match) return fail("expected a form such as Tue, 1 Jul 2003 10:52:37 +0200");
  const [, weekday, day, month, year, hour, minute, second = "0", ...zone] = match;
  const [, , , zoneName, rest] = zone;
  if (!isOnlyComments(rest!)) fail("trailing input");

  const fields = {
    year: fullYear(year!),
    month: monthNamed(month!) ?? fail(`unknown month '${month}'`),
    day: Number(day),
    hour: Number(hour),
    minute: Number(minute),
    second: Number(second),
    nanosecond: 0,
  };
  const shown = shownBy(fields, fail);
  const actual = formatInEnglish("%a", civilTime(shown));
  if (weekday && !isSameWord(weekday, actual)) fail(`that day is a ${actual}`);
  return shifted(shown, zoneName ? namedOffset(zoneName, fail) : numericOffset(zone, fail));
}

type Fail = (reason: string) => never;

function failure(standard: string, text: string): Fail {
  return (reason) => {
    const excerpt = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
    throw new DateTimeError(`invalid ${standard} date '${excerpt}': ${reason}`);
  };
}

function shownBy(fields: Fields, fail: Fail): Instant {
  return universalInstant(fields) ?? fail("input is out of range");
}

function numericOffset([sign = "+", hours = "0", minutes = "0"]: string[], fail: Fail): number {
  if (Number(hours) > 23 || Number(minutes) > 59) fail("the offset is out of range");
  return (sign === "+" ? 1 : -1) * secondsIn(Number(hours), Number(minutes));
}

/** The military zones were defined with the wrong sign, so the RFC has them all stand for UTC. */
function namedOffset(name: string, fail: Fail): number {
  const zone = name.toUpperCase();
  if (UNIVERSAL_ZONE.test(zone)) return 0;
  if (!AMERICAN_ZONE.test(zone)) fail(`unknown zone '${name}'`);
  return secondsIn(EASTERN_HOURS - "ECMP".indexOf(zone[0]!) + Number(zone[1] === "D"), 0);
}

function fullYear(digits: string): number {
  const year = Number(digits);
  if (digits.length > 3) return year;
  return year + (digits.length === 2 && year < 50 ? 2000 : 1900);
}

function monthNamed(name: string): number | undefined {
  const english = Locale.named("en");
  for (let month = 1; month <= MONTHS_PER_YEAR; month++) {
    const time = civilTime({ seconds: startOfDay(1970, month, 1)!, nanoseconds: 0 });
    if (isSameWord(name, english.month("shortMonth", time))) return month;
  }
  return undefined;
}

function isSameWord(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

/** Comments are in parentheses, and nest. */
function isOnlyComments(text: string): boolean {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === "(") depth++;
    else if (depth === 0 && /\S/.test(character)) return false;
    else if (character === ")") depth--;
    else if (character === "\\") at++;
  }
  return depth === 0;
}
