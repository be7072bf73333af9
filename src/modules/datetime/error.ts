/** A script's mistake, which it gets as an ordinary error. */
export class DateTimeError extends Error {}

export const OUT_OF_RANGE = "date or time is outside allowed range";

export function invalidDate(year: number, month: number, day: number): DateTimeError {
  return new DateTimeError(`invalid date: year ${year}, month ${month}, day ${day}`);
}
