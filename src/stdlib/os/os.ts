import { Char, readByte } from "../../heap/characters";
import { watchTurn } from "../../heap/clock";
import { fieldSlot } from "../../heap/objects/table-growth";
import { findField, newTable, Table } from "../../heap/objects/table";
import {
  appendByte,
  appendLiteral,
  appendNumber,
  beginText,
  finishText,
  literal,
  reserveText,
  text,
} from "../../heap/text";
import { coerceToNumber } from "../../interp/instructions/arithmetic";
import {
  argument,
  argumentError,
  builtinError,
  checkNumber,
  checkString,
  checkTable,
  defineFunction,
  defineLibrary,
  returnNil,
  returnNumber,
  returnObject,
  truncateToInt,
} from "../api";
import {
  CivilTime,
  DAYS_PER_WEEK,
  daysSinceEpoch,
  floorModulo,
  SECONDS_PER_DAY,
  SECONDS_PER_HOUR,
  SECONDS_PER_MINUTE,
} from "./calendar";
import { firstZeroOf, truncateToLong } from "../string/support";
import { clock, isDaylightSaving, now, writeZoneName, zoneOffset } from "../system";

/** C keeps a year in 32 bits, counted from this one. */
const BASE_YEAR = 1900;
const MAX_ZONE_NAME_LENGTH = 64;
const WEEKDAY_NAMES = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday ";
const MONTH_NAMES =
  "January February March April May June July August September October November December ";
const ABBREVIATION_LENGTH = 3;

export function openOs(): void {
  const library = defineLibrary("os", 4);
  defineFunction(library, "clock", readClock);
  defineFunction(library, "date", date);
  defineFunction(library, "difftime", timeDifference);
  defineFunction(library, "time", time);
}

function readClock(): i32 {
  return returnNumber(clock());
}

function timeDifference(): i32 {
  const earlier = argument(2).isNil ? 0 : truncateToLong(checkNumber(2));
  return returnNumber(f64(truncateToLong(checkNumber(1))) - f64(earlier));
}

/** A date in a table is in UTC, and has no time if it is before 1970. */
function time(): i32 {
  if (argument(1).isNil) return returnNumber(floor(now()));
  const fields = checkTable(1);
  const seconds =
    i64(dateField(fields, "sec", 0)) +
    i64(dateField(fields, "min", 0)) * SECONDS_PER_MINUTE +
    i64(dateField(fields, "hour", 12)) * SECONDS_PER_HOUR;
  const day = dateField(fields, "day", REQUIRED);
  const month = dateField(fields, "month", REQUIRED);
  const days = daysSinceEpoch(dateField(fields, "year", REQUIRED), month, day);
  const total = days * SECONDS_PER_DAY + seconds;
  return days < 0 || total < 0 ? returnNil() : returnNumber(f64(total));
}

const REQUIRED = -1;

function dateField(fields: Table, name: string, fallback: i32): i32 {
  const value = coerceToNumber(findField(fields, literal(name)));
  if (value) return truncateToInt(value.number);
  if (fallback == REQUIRED) builtinError("field '%s' missing in date table", literal(name));
  return fallback;
}

/** The moment that `os.date` is describing. */
@unmanaged
class Moment extends CivilTime {
  time: f64;
  /** Seconds ahead of UTC. */
  offset: i32;
  isUtc: bool;
}

const moment = changetype<Moment>(memory.data(offsetof<Moment>(), 8));

function date(): i32 {
  const template = argument(1).isNil ? literal("%c") : checkString(1);
  const time = truncateToLong(argument(2).isNil ? now() : checkNumber(2));
  moment.time = f64(time);
  moment.isUtc = template.byteAt(0) == Char.Exclamation;
  if (time < 0 && !moment.isUtc) return returnNil();
  moment.offset = moment.isUtc ? 0 : zoneOffset(moment.time);
  moment.set(time + moment.offset);
  if (i64(i32(moment.year - BASE_YEAR)) != moment.year - BASE_YEAR) return returnNil();

  let at = template.bytes + usize(moment.isUtc);
  const end = firstZeroOf(template);
  if (end - at == 2 && readByte(at) == Char.Star && readByte(at + 1) == Char.t) {
    return returnObject(newDateTable());
  }
  const start = beginText();
  for (let turn = 1; at < end; at++, turn++) {
    watchTurn(turn);
    if (readByte(at) == Char.Percent && at + 1 < end) appendConversion(readByte(++at));
    else appendByte(readByte(at));
  }
  return returnObject(finishText(start));
}

function newDateTable(): Table {
  const fields = newTable(0, 9);
  setField(fields, "sec", moment.second);
  setField(fields, "min", moment.minute);
  setField(fields, "hour", moment.hour);
  setField(fields, "day", moment.day);
  setField(fields, "month", moment.month);
  setField(fields, "year", i32(moment.year));
  setField(fields, "wday", moment.weekday + 1);
  setField(fields, "yday", moment.dayOfYear + 1);
  const isSummerTime = !moment.isUtc && isDaylightSaving(moment.time);
  fieldSlot(fields, literal("isdst")).setBoolean(isSummerTime);
  return fields;
}

function setField(fields: Table, name: string, value: i32): void {
  fieldSlot(fields, literal(name)).setNumber(value);
}

/** As `strftime` does in C's default locale. */
function appendConversion(letter: i32): void {
  switch (letter) {
    case Char.a:
    case Char.A:
      return appendName(WEEKDAY_NAMES, moment.weekday, letter == Char.a);
    case Char.b:
    case Char.B:
      return appendName(MONTH_NAMES, moment.month - 1, letter == Char.b);
    case Char.c:
      appendComposite("a b ");
      appendPadded(moment.day, 2, Char.Space);
      return appendComposite(" X Y");
    case Char.x:
      return appendComposite("m/d/y");
    case Char.X:
      return appendComposite("H:M:S");
    case Char.Y:
      return appendNumber(i32(moment.year));
    case Char.y:
      return appendPadded(i32(floorModulo(moment.year, 100)));
    case Char.m:
      return appendPadded(moment.month);
    case Char.d:
      return appendPadded(moment.day);
    case Char.j:
      return appendPadded(moment.dayOfYear + 1, 3);
    case Char.w:
      return appendNumber(moment.weekday);
    case Char.U:
      return appendWeek(moment.weekday);
    case Char.W:
      return appendWeek((moment.weekday + DAYS_PER_WEEK - 1) % DAYS_PER_WEEK);
    case Char.H:
      return appendPadded(moment.hour);
    case Char.I:
      return appendPadded(((moment.hour + 11) % 12) + 1);
    case Char.p:
      return appendLiteral(moment.hour < 12 ? "AM" : "PM");
    case Char.M:
      return appendPadded(moment.minute);
    case Char.S:
      return appendPadded(moment.second);
    case Char.z:
      appendByte(moment.offset < 0 ? Char.Minus : Char.Plus);
      appendPadded(abs(moment.offset) / SECONDS_PER_HOUR);
      return appendPadded((abs(moment.offset) % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE);
    case Char.Z:
      return appendZoneName();
    case Char.Percent:
      return appendByte(letter);
    default:
      return argumentError(1, "invalid conversion specifier");
  }
}

/** Each letter stands for its conversion. */
function appendComposite(parts: string): void {
  for (let index = 0; index < parts.length; index++) {
    const part = parts.charCodeAt(index);
    if (part >= Char.A) appendConversion(part);
    else appendByte(part);
  }
}

/** Each of the names ends in a space. */
function appendName(names: string, index: i32, isAbbreviated: bool): void {
  let start = 0;
  for (; index > 0; start++) if (names.charCodeAt(start) == Char.Space) index--;
  for (let at = start; names.charCodeAt(at) != Char.Space; at++) {
    if (!isAbbreviated || at - start < ABBREVIATION_LENGTH) appendByte(names.charCodeAt(at));
  }
}

function appendPadded(value: i32, width: i32 = 2, padding: i32 = Char.Zero): void {
  for (let limit = 10; width > 1; width--, limit *= 10) if (value < limit) appendByte(padding);
  appendNumber(value);
}

/** The days before the year's first whole week are in week 0. */
function appendWeek(dayOfWeek: i32): void {
  appendPadded((moment.dayOfYear - dayOfWeek + DAYS_PER_WEEK) / DAYS_PER_WEEK);
}

function appendZoneName(): void {
  if (moment.isUtc) return appendLiteral("GMT");
  const length = writeZoneName(
    moment.time,
    reserveText(MAX_ZONE_NAME_LENGTH),
    MAX_ZONE_NAME_LENGTH,
  );
  text.length += usize(length);
}
