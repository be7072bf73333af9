// Zones that are given by a rule, as POSIX has it for `TZ`: `CET-1CEST,M3.5.0,M10.5.0/3`.

import {
  DAYS_PER_WEEK,
  SECONDS_PER_DAY,
  secondsIn,
  zoneOf,
  type Period,
  type TimeZone,
} from "./zone.ts";

/** When the clocks change in a year, as the seconds since 1970 that they show just before. */
type Change = (year: number) => number;

const NAME = "([a-zA-Z]{3,}|<[a-zA-Z\\d+-]{3,}>)";
const TIME = "([+-]?\\d{1,3}(?::\\d{1,2}){0,2})";
const CHANGE = `,(J?\\d{1,3}|M(?:0?[1-9]|1[0-2])\\.[1-5]\\.[0-6])(?:/${TIME})?`;
const RULE = `^${NAME}${TIME}(?:${NAME}${TIME}?(?:${CHANGE}${CHANGE})?)?$`;
/** A rule that names no dates has those of the United States. */
const DEFAULT_START = "M3.2.0";
const DEFAULT_END = "M11.1.0";
const SECONDS_PER_HOUR = 3600;
/** The calendar repeats itself after 400 years. */
const CYCLE_SECONDS = 146_097 * SECONDS_PER_DAY;
const DAYS_BEFORE_MARCH = 59;
const MARCH = 2;

/** Undefined if the text is no such rule. */
export function zoneByRule(rule: string): TimeZone | undefined {
  const periodAt = readRule(rule);
  return periodAt && zoneOf(periodAt);
}

export function readRule(rule: string): ((time: number) => Period) | undefined {
  const [, name, behind, summerName, summerBehind, ...changes] = new RegExp(RULE).exec(rule) ?? [];
  if (name === undefined) return undefined;
  const standard = periodOf(name, -secondsOf(behind!), false);
  if (Math.abs(standard.offset) > SECONDS_PER_DAY) return undefined;
  if (summerName === undefined) return () => standard;

  const offset = summerBehind ? -secondsOf(summerBehind) : standard.offset + SECONDS_PER_HOUR;
  const summer = periodOf(summerName, offset, true);
  const begins = changeOf(changes[0] ?? DEFAULT_START, changes[1]);
  const ends = changeOf(changes[2] ?? DEFAULT_END, changes[3]);
  return (anyTime) => {
    const time = anyTime - Math.floor(anyTime / CYCLE_SECONDS) * CYCLE_SECONDS;
    const year = new Date((time + standard.offset) * 1000).getUTCFullYear();
    const [start, end] = [begins(year) - standard.offset, ends(year) - summer.offset];
    const isSummer = start <= end ? start <= time && time < end : start <= time || time < end;
    return isSummer ? summer : standard;
  };
}

function periodOf(name: string, offset: number, isDaylightSaving: boolean): Period {
  return { name: name.replace(/[<>]/g, ""), offset: offset + 0, isDaylightSaving };
}

function secondsOf(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.split(":").map((part) => Math.abs(Number(part)));
  return (text.startsWith("-") ? -1 : 1) * secondsIn(hours!, minutes, seconds);
}

function changeOf(date: string, time = "2"): Change {
  const numbers = date.match(/\d+/g)!.map(Number);
  const seconds = secondsOf(time);
  return (year) => midnightOf(year, date[0]!, numbers) / 1000 + seconds;
}

/** In milliseconds. `J` counts days from 1 and leaves out the leap day, and a bare number counts all from 0. */
function midnightOf(year: number, form: string, numbers: readonly number[]): number {
  const [first, week, weekday] = numbers as [number, number, number];
  if (form === "J" && first > DAYS_BEFORE_MARCH)
    return Date.UTC(year, MARCH, first - DAYS_BEFORE_MARCH);
  if (form !== "M") return Date.UTC(year, 0, form === "J" ? first : first + 1);

  // The fifth week stands for the last.
  const month = first - 1;
  const length = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  const latest = Math.min(week * DAYS_PER_WEEK, length);
  const daysAfter = new Date(Date.UTC(year, month, latest)).getUTCDay() - weekday;
  return Date.UTC(year, month, latest - ((daysAfter + DAYS_PER_WEEK) % DAYS_PER_WEEK));
}
