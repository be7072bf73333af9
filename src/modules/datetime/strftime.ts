// The formats of `@lune/datetime`, which are those of Rust's chrono.

import { DAYS_PER_WEEK } from "../../vm/time-zones/zone.ts";
import { dayOfYear, isoWeek, isoWeekday, twelveHour, type CivilTime } from "./calendar.ts";
import { DateTimeError } from "./error.ts";
import { Locale } from "./locale.ts";
import { zeroPadded, type Dialect } from "./template.ts";

/** Of Lune's ten locales, `pt-br` alone has a region. */
const LANGUAGES = ["en", "de", "es", "fr", "it", "ja", "pl", "pt", "tr"];
const BRAZILIAN = "pt-br";
const PERCENT = 0x25;
/** What may stand between a `%` and the character that ends the token. */
const MODIFIERS = "-_0#:.369";
const LONGEST_TOKEN = "%:::z".length;
const FRACTION_DIGITS = 9;

type Padding = "0" | " " | "";
type Numeric = readonly [value: number, width: number, padding: Padding];

export function strftime(time: CivilTime, localeName: string): Dialect {
  const locale = luneLocale(localeName);
  return { tokenAt, textOf: (token) => textOf(token, time, locale) };
}

/** For a format of our own. */
export function formatInEnglish(format: string, time: CivilTime): string {
  return expand(format, time, Locale.named("en"));
}

function luneLocale(name: string): Locale {
  const { tag, language } = Locale.named(name);
  return Locale.named(tag === BRAZILIAN ? tag : LANGUAGES.includes(language) ? language : "en");
}

function tokenAt(format: Uint8Array, start: number): string | undefined {
  if (format[start] !== PERCENT) return undefined;
  let token = "%";
  while (token.length < LONGEST_TOKEN && start + token.length < format.length) {
    const character = String.fromCharCode(format[start + token.length]!);
    token += character;
    if (!MODIFIERS.includes(character)) break;
  }
  return token;
}

function expand(format: string, time: CivilTime, locale: Locale): string {
  return format.replaceAll(/%[-:.]?./g, (token) => textOf(token, time, locale));
}

function textOf(token: string, time: CivilTime, locale: Locale): string {
  const flag = token[1];
  const padding = flag === "-" ? "" : flag === "_" ? " " : flag === "0" ? "0" : undefined;
  const name = token.slice(padding === undefined ? 1 : 2);
  const numeric = numberFor(name, time);
  if (numeric) {
    const [value, width, usualPadding] = numeric;
    // ISO 8601 gives a sign to a year that does not fit in four digits.
    const isLongYear = (name === "Y" || name === "G") && (value < 0 || value > 9999);
    const sign = value < 0 ? "-" : isLongYear ? "+" : "";
    return padded(sign, Math.abs(value), width + Number(isLongYear), padding ?? usualPadding);
  }

  const composite = compositeFor(name);
  const text = composite ? expand(composite, time, locale) : wordFor(name, time, locale);
  if (text !== undefined && padding === undefined) return text;
  const shown = token.replaceAll(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0)}`);
  const reason = text === undefined ? "" : ": only a number can be padded";
  throw new DateTimeError(`invalid format token '${shown}'${reason}`);
}

function padded(sign: string, magnitude: number, width: number, padding: Padding): string {
  if (padding === "0") return sign + zeroPadded(magnitude, width - sign.length);
  return `${sign}${magnitude}`.padStart(width, padding);
}

// oxfmt-ignore
function numberFor(name: string, time: CivilTime): Numeric | undefined {
  switch (name) {
    case "Y": return [time.year, 4, "0"];
    case "C": return [Math.floor(time.year / 100), 2, "0"];
    case "y": return [yearOfCentury(time.year), 2, "0"];
    case "q": return [Math.ceil(time.month / 3), 1, ""];
    case "m": return [time.month, 2, "0"];
    case "d": return [time.day, 2, "0"];
    case "e": return [time.day, 2, " "];
    case "j": return [dayOfYear(time), 3, "0"];
    case "w": return [time.weekday, 1, ""];
    case "u": return [isoWeekday(time), 1, ""];
    case "U": return [weekOfYear(time, time.weekday), 2, "0"];
    case "W": return [weekOfYear(time, isoWeekday(time) - 1), 2, "0"];
    case "G": return [isoWeek(time).year, 4, "0"];
    case "g": return [yearOfCentury(isoWeek(time).year), 2, "0"];
    case "V": return [isoWeek(time).week, 2, "0"];
    case "H": return [time.hour, 2, "0"];
    case "k": return [time.hour, 2, " "];
    case "I": return [twelveHour(time), 2, "0"];
    case "l": return [twelveHour(time), 2, " "];
    case "M": return [time.minute, 2, "0"];
    case "S": return [time.second, 2, "0"];
    case "f": return [time.nanosecond, FRACTION_DIGITS, "0"];
    case "s": return [time.instant.seconds, 1, ""];
    default: return undefined;
  }
}

// oxfmt-ignore
function compositeFor(name: string): string | undefined {
  switch (name) {
    case "D": case "x": return "%m/%d/%y";
    case "F": return "%Y-%m-%d";
    case "v": return "%e-%b-%Y";
    case "R": return "%H:%M";
    case "T": case "X": return "%H:%M:%S";
    case "r": return "%I:%M:%S %p";
    case "c": return "%a %b %e %T %Y";
    case "+": return "%FT%T%.f%:z";
    default: return undefined;
  }
}

// oxfmt-ignore
function wordFor(name: string, time: CivilTime, locale: Locale): string | undefined {
  const { offset = 0 } = time;
  switch (name) {
    case "B": return inLunesCase(locale.month("longMonth", time), locale);
    case "b": case "h": return inLunesCase(shortMonth(time, locale), locale);
    case "A": return inLunesCase(locale.weekday("longWeekday", time), locale);
    case "a": return locale.weekday("shortWeekday", time).replace(".", "");
    case "p": return dayPeriod(time, locale);
    case "P": return dayPeriod(time, locale).toLowerCase();
    case ".f": return fraction(time, FRACTION_DIGITS).replace(/(?:000)+$/, "").replace(/^\d/, ".$&");
    case ".3f": case ".6f": case ".9f": return `.${fraction(time, Number(name[1]))}`;
    case "3f": case "6f": case "9f": return fraction(time, Number(name[0]));
    case "z": return offsetText(offset, 2, "");
    case ":z": return offsetText(offset, 2, ":");
    case "::z": return offsetText(offset, 3, ":");
    case ":::z": return offsetText(offset, 1, "");
    case "Z": return time.offset === undefined ? "UTC" : offsetText(offset, offset % 60 ? 3 : 2, ":");
    case "t": return "\t";
    case "n": return "\n";
    case "%": return "%";
    default: return undefined;
  }
}

function yearOfCentury(year: number): number {
  return year - 100 * Math.floor(year / 100);
}

/** The days before the year's first whole week are in week 0. */
function weekOfYear(time: CivilTime, daysIntoWeek: number): number {
  return Math.ceil((dayOfYear(time) - daysIntoWeek) / DAYS_PER_WEEK);
}

/** Lune writes no full stop, and Spanish has `sep` where `Intl` has `sept`. */
function shortMonth(time: CivilTime, locale: Locale): string {
  const month = locale.month("shortMonth", time).replace(".", "");
  return locale.tag === "es" ? month.slice(0, 3) : month;
}

/** Capitals are all that sets its `pt` apart from its `pt-br`. */
function inLunesCase(name: string, locale: Locale): string {
  return locale.tag === "pt" ? name.charAt(0).toUpperCase() + name.slice(1) : name;
}

/** Lune translates it only into Japanese. */
function dayPeriod(time: CivilTime, locale: Locale): string {
  return locale.tag === "ja" ? locale.dayPeriod(time) : time.hour < 12 ? "AM" : "PM";
}

function fraction(time: CivilTime, digits: number): string {
  return zeroPadded(time.nanosecond, FRACTION_DIGITS).slice(0, digits);
}

/** The first `count` of hours, minutes and seconds. */
function offsetText(offset: number, count: number, separator: string): string {
  const seconds = Math.abs(offset);
  const units = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const digits = units.slice(0, count).map((unit) => zeroPadded(unit, 2));
  return (offset < 0 ? "-" : "+") + digits.join(separator);
}
