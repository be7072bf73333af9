// The checks of the options `clock` and `timeZone`.

import { findTimeZone, type TimeZone } from "../vm/time-zones/zone.ts";

/** The range of a `Date`. */
const MAX_MILLISECONDS = 8.64e15;

export function checkedClock(clock: () => unknown): () => number {
  return () => {
    const now = clock();
    if (typeof now === "number" && Math.abs(now) <= MAX_MILLISECONDS) return now;
    const given = typeof now === "number" ? now : `a value of type ${typeof now}`;
    throw new TypeError(`clock must return milliseconds since 1970, not ${given}`);
  };
}

export function checkedTimeZone(name: unknown): TimeZone | undefined {
  if (name === undefined) return undefined;
  const expected = `a name such as "Europe/Berlin" or "UTC"`;
  if (typeof name !== "string") throw new TypeError(`timeZone must be ${expected}`);
  const zone = findTimeZone(name);
  if (!zone) throw new RangeError(`unknown time zone "${name}"; timeZone must be ${expected}`);
  return zone;
}
