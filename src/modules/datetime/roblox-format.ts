// The formats of Roblox's `DateTime`, in which a token is a run of letters such as `YYYY` or `LT`.

import { dayOfYear, twelveHour, wholeMilliseconds, type CivilTime } from "./calendar.ts";
import { Locale, type Style } from "./locale.ts";
import { zeroPadded, type Dialect } from "./template.ts";

/** The longest that fits is taken. */
const TOKEN = /LTS?|L{1,4}|l{1,4}|YYYY|YY|M{1,4}|D{1,4}|d{1,4}|HH?|hh?|mm?|ss?|S{1,3}|[Aa]/g;
const FIRST_LETTERS = "LlYMDdHhmsSAa";
const LONGEST_TOKEN = 4;
/** What comes just before a month that follows its day. */
const DAY_BEFORE = /D\.? $/;
const MAINLAND_CHINESE = /^zh(?:-hans.*|-cn)?$/;

export function robloxFormat(time: CivilTime, localeName: string): Dialect {
  const locale = Locale.named(localeName);
  return {
    tokenAt(format, start) {
      if (!FIRST_LETTERS.includes(String.fromCharCode(format[start]!))) return undefined;
      const ahead = charactersOf(format, start, start + LONGEST_TOKEN);
      const token = ahead.match(TOKEN)?.[0];
      return token && ahead.startsWith(token) ? token : undefined;
    },
    textOf: (token, format, start) =>
      token === "MMMM" && DAY_BEFORE.test(charactersOf(format, start - "D. ".length, start))
        ? locale.monthAfterDay(time)
        : textOf(token, time, locale),
  };
}

function charactersOf(format: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = Math.max(start, 0); at < Math.min(end, format.length); at++) {
    text += String.fromCharCode(format[at]!);
  }
  return text;
}

// oxfmt-ignore
function textOf(token: string, time: CivilTime, locale: Locale): string {
  const width = token.length;
  switch (token) {
    case "YY": return zeroPadded(time.year % 100, width);
    case "YYYY": return zeroPadded(time.year, width);
    case "M": case "MM": return zeroPadded(time.month, width);
    case "MMM": return locale.month("shortMonth", time);
    case "MMMM": return locale.month("longMonth", time);
    case "D": case "DD": return zeroPadded(time.day, width);
    case "DDD": return String(dayOfYear(time));
    case "DDDD": return zeroPadded(dayOfYear(time), 3);
    case "d": return String(time.weekday);
    case "dd": return locale.shortestWeekday(time);
    case "ddd": return locale.weekday("shortWeekday", time);
    case "dddd": return locale.weekday("longWeekday", time);
    case "H": case "HH": return zeroPadded(time.hour, width);
    case "h": case "hh": return zeroPadded(twelveHour(time), width);
    case "m": case "mm": return zeroPadded(time.minute, width);
    case "s": case "ss": return zeroPadded(time.second, width);
    case "S": case "SS": case "SSS": return zeroPadded(wholeMilliseconds(time.nanosecond), 3).slice(0, width);
    case "A": return dayPeriod(time, locale).toUpperCase();
    case "a": return dayPeriod(time, locale).toLowerCase();
    default: return composite(token, time, locale);
  }
}

// oxfmt-ignore
function composite(token: string, time: CivilTime, locale: Locale): string {
  const chinese = MAINLAND_CHINESE.test(locale.tag) && chineseFormat(token);
  if (chinese) return chinese.replaceAll(TOKEN, (part) => textOf(part, time, locale));
  switch (token) {
    case "LT": return locale.format("time", time);
    case "LTS": return locale.format("timeWithSeconds", time);
    case "L": return locale.format("paddedDate", time);
    case "l": return locale.format("numericDate", time);
    case "LL": return locale.format("longDate", time);
    case "ll": return locale.format("shortDate", time);
    case "LLL": return withTime("longDate", time, locale);
    case "lll": return withTime("shortDate", time, locale);
    case "LLLL": return withTime("longDateWithWeekday", time, locale);
    default: return withTime("shortDateWithWeekday", time, locale);
  }
}

function withTime(date: Style, time: CivilTime, locale: Locale): string {
  return `${locale.format(date, time)} ${locale.format("time", time)}`;
}

/** Where Roblox's reference has another form than `Intl`. */
// oxfmt-ignore
function chineseFormat(token: string): string | undefined {
  switch (token) {
    case "LLL": return "LLAh点mm分";
    case "LLLL": return "LLddddAh点mm分";
    case "llll": return "lldddd LT";
    default: return undefined;
  }
}

function dayPeriod(time: CivilTime, locale: Locale): string {
  if (!MAINLAND_CHINESE.test(locale.tag)) return locale.dayPeriod(time);
  // Roblox's six words, of which `Intl` has some only in some releases.
  const hours = time.hour + time.minute / 60;
  if (hours < 11.5) return hours < 6 ? "凌晨" : hours < 9 ? "早上" : "上午";
  return hours < 12.5 ? "中午" : hours < 18 ? "下午" : "晚上";
}
