// `require("@lune/datetime")`.

import { stringToBytes } from "../../vm/values/strings.ts";
import type { TimeZone } from "../../vm/time-zones/zone.ts";
import {
  civilTime,
  FIRST_YEAR,
  fromMilliseconds,
  fromSeconds,
  LAST_YEAR,
  LEAP_SECOND,
  localInstant,
  NANOSECONDS_PER_MILLISECOND,
  toMilliseconds,
  universalInstant,
  wholeMilliseconds,
  type Instant,
} from "./calendar.ts";
import { FIRST_TIMESTAMP, LAST_TIMESTAMP, LUNE_KEY, type Call } from "./call.ts";
import { DateTimeError, invalidDate, OUT_OF_RANGE } from "./error.ts";
import {
  MAX_DATE_LENGTH,
  parseRfc2822,
  parseRfc3339,
  toRfc2822,
  toRfc3339,
} from "./internet-dates.ts";
import { comparison, type Library } from "./library.ts";
import { formatInEnglish, strftime } from "./strftime.ts";

const DEFAULT_FORMAT = "%Y-%m-%d %H:%M:%S";

export function luneLibrary(): Library {
  return {
    key: LUNE_KEY,
    constructors: {
      now: (call) => call.pushInstant(inRange(fromMilliseconds(call.machine.time.now()))),
      fromUnixTimestamp: (call) => call.pushInstant(inRange(fromSeconds(call.number(1)))),
      fromUniversalTime: (call) => call.pushInstant(readValues(call)),
      fromLocalTime: (call) => call.pushInstant(onlyInstant(readValues(call), call.zone)),
      fromIsoDate: (call) => pushParsed(call, parseRfc3339),
      fromRfc3339: (call) => pushParsed(call, parseRfc3339),
      fromRfc2822: (call) => pushParsed(call, parseRfc2822),
    },
    properties: { unixTimestamp: (self) => self.seconds, unixTimestampMillis: toMilliseconds },
    methods: {
      formatUniversalTime: (call, self) => pushFormatted(call, self),
      formatLocalTime: (call, self) => pushFormatted(call, self, call.zone),
      toUniversalTime: (call, self) => pushValues(call, self),
      toLocalTime: (call, self) => pushValues(call, self, call.zone),
      toIsoDate: (call, self) => call.stack.pushString(toRfc3339(self)),
      toRfc3339: (call, self) => call.stack.pushString(toRfc3339(self)),
      toRfc2822: (call, self) => call.stack.pushString(toRfc2822(self)),
    },
    metamethods: {
      __lt: comparison((order) => order < 0),
      __le: comparison((order) => order <= 0),
    },
  };
}

function inRange(instant: Instant): Instant {
  if (instant.seconds >= FIRST_TIMESTAMP && instant.seconds <= LAST_TIMESTAMP) return instant;
  throw new DateTimeError(OUT_OF_RANGE);
}

/** The moment at which UTC has the values in the first argument. */
function readValues(call: Call): Instant {
  const read = (name: string, min: number, max: number, fallback?: number): number => {
    const given = call.numberField(name) ?? fallback;
    if (given === undefined) throw new DateTimeError(`${name} must be a number, got nil`);
    const value = Math.floor(given);
    if (value >= min && value <= max) return value;
    throw new DateTimeError(`${name} must be within range ${min} -> ${max}, got ${value}`);
  };
  const fields = {
    year: read("year", FIRST_YEAR, LAST_YEAR),
    month: read("month", 1, 12),
    day: read("day", 1, 31),
    hour: read("hour", 0, 23),
    minute: read("minute", 0, 59),
    second: read("second", 0, LEAP_SECOND),
    nanosecond: read("millisecond", 0, 999, 0) * NANOSECONDS_PER_MILLISECOND,
  };
  const instant = universalInstant(fields);
  if (!instant) throw invalidDate(fields.year, fields.month, fields.day);
  return instant;
}

function onlyInstant(shown: Instant, zone: TimeZone): Instant {
  const { instant, occurs } = localInstant(shown, zone);
  if (occurs === "once") return instant;
  const verb = occurs === "never" ? "skips" : "repeats";
  const time = formatInEnglish("%F %T", civilTime(shown));
  throw new DateTimeError(`ambiguous date or time: local time ${verb} ${time}`);
}

function pushParsed(call: Call, parse: (text: string) => Instant): number {
  return call.pushInstant(parse(call.text(1, MAX_DATE_LENGTH + 1)));
}

function pushFormatted(call: Call, instant: Instant, zone?: TimeZone): number {
  const format = call.stack.optionalString(2) ?? stringToBytes(DEFAULT_FORMAT);
  return call.pushFormatted(format, strftime(civilTime(instant, zone), call.locale(3)));
}

function pushValues(call: Call, instant: Instant, zone?: TimeZone): number {
  const { year, month, day, hour, minute, second, nanosecond } = civilTime(instant, zone);
  const millisecond = wholeMilliseconds(nanosecond);
  const values = { year, month, day, hour, minute, second, millisecond };
  return call.pushNumbers(values, { isFrozen: true });
}
