// The proleptic Gregorian calendar. Years are counted from March here, which puts the leap day last
// and gives the months lengths that repeat every five.

export const SECONDS_PER_MINUTE = 60;
export const SECONDS_PER_HOUR = 3600;
export const SECONDS_PER_DAY = 86400;
export const DAYS_PER_WEEK = 7;
const MONTHS_PER_YEAR = 12;
const DAYS_PER_FIVE_MONTHS = 153;
const DAYS_FROM_MARCH_TO_JANUARY = 306;
const DAYS_PER_YEAR = 365;
const DAYS_PER_FOUR_YEARS = 4 * DAYS_PER_YEAR + 1;
const DAYS_PER_400_YEARS = 146097;
/** From 1 March of the year 0 to 1 January 1970. */
const DAYS_BEFORE_EPOCH = 719468;
/** 1 January 1970 was a Thursday. */
const EPOCH_WEEKDAY = 4;

/** A moment as a calendar and a clock show it. */
@unmanaged
export class CivilTime {
  year: i64;
  /** From 1. */
  month: i32;
  day: i32;
  /** From 0, on 1 January and on Sunday. */
  dayOfYear: i32;
  weekday: i32;
  hour: i32;
  minute: i32;
  second: i32;

  /** `time` is in seconds since 1970 began. */
  set(time: i64): void {
    const days = floorDivide(time, SECONDS_PER_DAY);
    const seconds = i32(time - days * SECONDS_PER_DAY);
    this.hour = seconds / SECONDS_PER_HOUR;
    this.minute = (seconds % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE;
    this.second = seconds % SECONDS_PER_MINUTE;
    this.weekday = i32(floorModulo(days + EPOCH_WEEKDAY, DAYS_PER_WEEK));

    // Centuries and then years are counted in quarter days, so that each takes its own leap day last.
    const eras = floorDivide(days + DAYS_BEFORE_EPOCH, DAYS_PER_400_YEARS);
    const ofEra = u32(days + DAYS_BEFORE_EPOCH - eras * DAYS_PER_400_YEARS) * 4 + 3;
    const ofCentury = (ofEra % DAYS_PER_400_YEARS) | 3;
    const centuries = ofEra / DAYS_PER_400_YEARS;
    const years = ofCentury / DAYS_PER_FOUR_YEARS;
    const sinceMarch = i32((ofCentury % DAYS_PER_FOUR_YEARS) / 4);
    const months = (sinceMarch * 5 + 2) / DAYS_PER_FIVE_MONTHS;
    this.day = sinceMarch - daysInMonths(months) + 1;
    this.month = ((months + 2) % MONTHS_PER_YEAR) + 1;
    this.year = eras * 400 + i64(centuries * 100 + years) + i64(this.month <= 2);
    const isLeap = (years == 0 ? centuries : years) % 4 == 0;
    const sinceJanuary = sinceMarch - DAYS_FROM_MARCH_TO_JANUARY;
    this.dayOfYear = sinceJanuary >= 0 ? sinceJanuary : sinceJanuary + DAYS_PER_YEAR + i32(isLeap);
  }
}

/** The month and the day may be out of their ranges. */
export function daysSinceEpoch(year: i64, month: i32, day: i32): i64 {
  const sinceJanuary = (month - 1) % MONTHS_PER_YEAR;
  const isBeforeMarch = sinceJanuary < 2;
  const march = firstOfMarch(year + (month - 1) / MONTHS_PER_YEAR - i64(isBeforeMarch));
  return march + daysInMonths(sinceJanuary - 2 + (isBeforeMarch ? MONTHS_PER_YEAR : 0)) + day - 1;
}

function firstOfMarch(year: i64): i64 {
  const leapDays = floorDivide(year, 4) - floorDivide(year, 100) + floorDivide(year, 400);
  return year * DAYS_PER_YEAR + leapDays - DAYS_BEFORE_EPOCH;
}

/** The days in the first `count` months from March. */
function daysInMonths(count: i32): i32 {
  return (count * DAYS_PER_FIVE_MONTHS + 2) / 5;
}

/** @inline */
function floorDivide(dividend: i64, divisor: i64): i64 {
  return (dividend < 0 ? dividend - (divisor - 1) : dividend) / divisor;
}

/** @inline */
export function floorModulo(dividend: i64, divisor: i64): i64 {
  return dividend - floorDivide(dividend, divisor) * divisor;
}
