// The global `DateTime`. Its instants are whole milliseconds, and none is a leap second.

import { Tag } from "../../abi/tags.ts";
import { secondsIn, type TimeZone } from "../../vm/time-zones/zone.ts";
import {
  civilTime,
  FIRST_YEAR,
  fromMilliseconds,
  LAST_YEAR,
  localInstant,
  MILLISECONDS_PER_SECOND,
  startOfDay,
  toMilliseconds,
  wholeMilliseconds,
  type Instant,
} from "./calendar.ts";
import { ROBLOX_KEY, type Call } from "./call.ts";
import { DateTimeError, invalidDate, OUT_OF_RANGE } from "./error.ts";
import { MAX_DATE_LENGTH, parseRfc3339 } from "./internet-dates.ts";
import type { Library } from "./library.ts";
import { robloxFormat } from "./roblox-format.ts";
import { formatInEnglish } from "./strftime.ts";

/** From the start of `FIRST_YEAR` to the end of `LAST_YEAR`. */
const FIRST_MILLISECOND = -17_987_443_200_000;
const LAST_MILLISECOND = 253_402_300_799_999;

export function robloxLibrary(): Library {
  return {
    key: ROBLOX_KEY,
    constructors: {
      now: (call) => call.pushInstant(instantAt(call.machine.time.now())),
      fromUnixTimestamp: (call) =>
        call.pushInstant(instantAt(Math.floor(call.number(1)) * MILLISECONDS_PER_SECOND)),
      fromUnixTimestampMillis: (call) => call.pushInstant(instantAt(call.number(1))),
      fromUniversalTime: (call) => call.pushInstant(instantAt(readUnits(call))),
      fromLocalTime,
      fromIsoDate,
    },
    properties: { UnixTimestamp: (self) => self.seconds, UnixTimestampMillis: toMilliseconds },
    methods: {
      ToUniversalTime: (call, self) => pushValues(call, self),
      ToLocalTime: (call, self) => pushValues(call, self, call.zone),
      ToIsoDate: (call, self) =>
        call.stack.pushString(formatInEnglish("%FT%T%.fZ", civilTime(self))),
      FormatUniversalTime: (call, self) => pushFormatted(call, self),
      FormatLocalTime: (call, self) => pushFormatted(call, self, call.zone),
    },
    metamethods: {
      __tostring: (call, self) => call.stack.pushString(String(toMilliseconds(self))),
    },
  };
}

function instantAt(milliseconds: number): Instant {
  const whole = Math.floor(milliseconds);
  if (whole >= FIRST_MILLISECOND && whole <= LAST_MILLISECOND) return fromMilliseconds(whole);
  throw new DateTimeError(`${OUT_OF_RANGE}, the years ${FIRST_YEAR} to ${LAST_YEAR}`);
}

/** The milliseconds at which UTC has the units in the arguments. Those of time roll over. */
function readUnits(call: Call): number {
  const read = (position: number, fallback: number): number =>
    call.isAbsent(position) ? fallback : Math.floor(call.number(position));
  const [year, month, day] = [read(1, 1970), read(2, 1), read(3, 1)];
  const start = startOfDay(year, month, day);
  if (start === undefined) throw invalidDate(year, month, day);
  const seconds = start + secondsIn(read(4, 0), read(5, 0), read(6, 0));
  return seconds * MILLISECONDS_PER_SECOND + read(7, 0);
}

function fromLocalTime(call: Call): number {
  const shown = readUnits(call);
  // Only a number can be looked up in a zone.
  const instant =
    Number.isFinite(shown) && localInstant(fromMilliseconds(shown), call.zone).instant;
  return call.pushInstant(instantAt(instant ? toMilliseconds(instant) : shown));
}

function fromIsoDate(call: Call): number {
  const text = call.text(1, MAX_DATE_LENGTH + 1);
  try {
    return call.pushInstant(instantAt(toMilliseconds(parseRfc3339(text))));
  } catch (thrown) {
    if (!(thrown instanceof DateTimeError)) throw thrown;
    return call.stack.push(Tag.Nil);
  }
}

function pushFormatted(call: Call, instant: Instant, zone?: TimeZone): number {
  const format = call.stack.checkString(2);
  return call.pushFormatted(format, robloxFormat(civilTime(instant, zone), call.locale(3)));
}

function pushValues(call: Call, instant: Instant, zone?: TimeZone): number {
  const time = civilTime(instant, zone);
  return call.pushNumbers({
    Year: time.year,
    Month: time.month,
    Day: time.day,
    Hour: time.hour,
    Minute: time.minute,
    Second: time.second,
    Millisecond: wholeMilliseconds(time.nanosecond),
  });
}
