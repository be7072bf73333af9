import { BuiltinId } from "../../abi/builtin-id";
import { Char, readByte } from "../../heap/characters";
import { watchTurn } from "../../heap/clock";
import { writeByte } from "../../heap/numbers/digits";
import { fieldSlot } from "../../heap/objects/table-growth";
import { copyTable, findField, newTable, Table } from "../../heap/objects/table";
import { vm } from "../../heap/state";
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
const WEEKDAY_NAMES: StaticArray<string> = [
  "Sunday",
  "Monday",
  "Tuesday",
  "Wednesday",
  "Thursday",
  "Friday",
  "Saturday",
];
const MONTH_NAMES: StaticArray<string> = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];
const ABBREVIATION_LENGTH = 3;

/** The fields of a date's table, in the order in which `os.date` sets them. */
enum Field {
  Second,
  Minute,
  Hour,
  Day,
  Month,
  Year,
  Weekday,
  DayOfYear,
  IsSummerTime,
  Count,
}

const FIELD_NAMES: StaticArray<string> = [
  "sec",
  "min",
  "hour",
  "day",
  "month",
  "year",
  "wday",
  "yday",
  "isdst",
];

/** The upvalue of `date` is a table to copy, and those of `time` are the keys that it reads. */
export function openOs(): void {
  const library = defineLibrary("os", 4);
  defineFunction(library, "clock", readClock);
  const template = newTable(0, Field.Count);
  defineFunction(library, "date", date, BuiltinId.None, 1).upvalues.setTable(template);
  defineFunction(library, "difftime", timeDifference);
  const keys = defineFunction(library, "time", time, BuiltinId.None, Field.Year + 1).upvalues;
  for (let field = 0; field < Field.Count; field++) {
    const key = literal(FIELD_NAMES[field]);
    fieldSlot(template, key).setNumber(0);
    if (field <= Field.Year) keys.plus(field).setString(key);
  }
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
    i64(dateField(fields, Field.Second, 0)) +
    i64(dateField(fields, Field.Minute, 0)) * SECONDS_PER_MINUTE +
    i64(dateField(fields, Field.Hour, 12)) * SECONDS_PER_HOUR;
  const day = dateField(fields, Field.Day, REQUIRED);
  const month = dateField(fields, Field.Month, REQUIRED);
  const days = daysSinceEpoch(dateField(fields, Field.Year, REQUIRED), month, day);
  const total = days * SECONDS_PER_DAY + seconds;
  return days < 0 || total < 0 ? returnNil() : returnNumber(f64(total));
}

const REQUIRED = -1;

function dateField(fields: Table, field: Field, fallback: i32): i32 {
  const key = vm.frame.closure.upvalues.plus(field).string;
  const value = coerceToNumber(findField(fields, key));
  if (value) return truncateToInt(value.number);
  if (fallback == REQUIRED) builtinError("field '%s' missing in date table", key);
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
  const fields = copyTable(vm.frame.closure.upvalues.table);
  setField(fields, Field.Second, moment.second);
  setField(fields, Field.Minute, moment.minute);
  setField(fields, Field.Hour, moment.hour);
  setField(fields, Field.Day, moment.day);
  setField(fields, Field.Month, moment.month);
  setField(fields, Field.Year, i32(moment.year));
  setField(fields, Field.Weekday, moment.weekday + 1);
  setField(fields, Field.DayOfYear, moment.dayOfYear + 1);
  const isSummerTime = !moment.isUtc && isDaylightSaving(moment.time);
  fields.fieldAt(0).plus(Field.IsSummerTime).setBoolean(isSummerTime);
  return fields;
}

/** @inline */
function setField(fields: Table, field: Field, value: i32): void {
  fields.fieldAt(0).plus(field).setNumber(value);
}

/** As `strftime` does in C's default locale. */
function appendConversion(letter: i32): void {
  switch (letter) {
    case Char.a:
    case Char.A:
      return appendName(WEEKDAY_NAMES[moment.weekday], letter == Char.a);
    case Char.b:
    case Char.B:
      return appendName(MONTH_NAMES[moment.month - 1], letter == Char.b);
    case Char.c:
      appendComposite("a b ");
      if (moment.day < 10) appendByte(Char.Space);
      appendNumber(moment.day);
      return appendComposite(" X Y");
    case Char.x:
      return appendComposite("m/d/y");
    case Char.X:
      return appendComposite("H:M:S");
    case Char.Y:
      return appendNumber(i32(moment.year));
    case Char.y:
      return appendTwoDigits(i32(floorModulo(moment.year, 100)));
    case Char.m:
      return appendTwoDigits(moment.month);
    case Char.d:
      return appendTwoDigits(moment.day);
    case Char.j:
      appendByte(Char.Zero + (moment.dayOfYear + 1) / 100);
      return appendTwoDigits((moment.dayOfYear + 1) % 100);
    case Char.w:
      return appendNumber(moment.weekday);
    case Char.U:
      return appendWeek(moment.weekday);
    case Char.W:
      return appendWeek((moment.weekday + DAYS_PER_WEEK - 1) % DAYS_PER_WEEK);
    case Char.H:
      return appendTwoDigits(moment.hour);
    case Char.I:
      return appendTwoDigits(((moment.hour + 11) % 12) + 1);
    case Char.p:
      return appendLiteral(moment.hour < 12 ? "AM" : "PM");
    case Char.M:
      return appendTwoDigits(moment.minute);
    case Char.S:
      return appendTwoDigits(moment.second);
    case Char.z:
      appendByte(moment.offset < 0 ? Char.Minus : Char.Plus);
      appendTwoDigits(abs(moment.offset) / SECONDS_PER_HOUR);
      return appendTwoDigits((abs(moment.offset) % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE);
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

function appendName(name: string, isAbbreviated: bool): void {
  const length = isAbbreviated ? ABBREVIATION_LENGTH : name.length;
  for (let index = 0; index < length; index++) appendByte(name.charCodeAt(index));
}

function appendTwoDigits(value: u32): void {
  const target = writeByte(reserveText(2), Char.Zero + i32(value / 10));
  writeByte(target, Char.Zero + i32(value % 10));
  text.length += 2;
}

/** The days before the year's first whole week are in week 0. */
function appendWeek(dayOfWeek: i32): void {
  appendTwoDigits((moment.dayOfYear - dayOfWeek + DAYS_PER_WEEK) / DAYS_PER_WEEK);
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
