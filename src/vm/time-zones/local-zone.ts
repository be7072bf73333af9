// The zone of a VM that has been given none. That is the zone of JavaScript's `Date`, except where the variable
// `TZ` says something that the C library understands and `Date` would silently get wrong.

import { attempt } from "../../jit/attempt.ts";
import { zoneByRule } from "./rule.ts";
import { zoneInFile } from "./zone-file.ts";
import { findTimeZone, zoneOfDate, type TimeZone } from "./zone.ts";

/** These look like rules, but are zones with a history. */
const NAMES_LIKE_RULES = ["EST5EDT", "CST6CDT", "MST7MDT", "PST8PDT"];
/** The middle of January and of July 2024. */
const SEASONS = [1_705_000_000, 1_721_000_000];

/** The last `TZ` that was seen, and its zone if that is not the one of `Date`. */
let known: { readonly setting: string; readonly zone: TimeZone | undefined } | undefined;

/** The host can change its zone while the process runs, so nothing is remembered once `callCount` has changed. */
export function localZone(callCount: () => number): TimeZone {
  let zone: TimeZone | undefined;
  let madeAt: number | undefined;
  const current = (): TimeZone => {
    if (!zone || madeAt !== callCount())
      [zone, madeAt] = [zoneOfEnvironment() ?? zoneOfDate(), callCount()];
    return zone;
  };
  return {
    offset: (time) => current().offset(time),
    isDaylightSaving: (time) => current().isDaylightSaving(time),
    name: (time) => current().name(time),
  };
}

function zoneOfEnvironment(): TimeZone | undefined {
  const setting = attempt(() => globalThis.process?.env.TZ);
  if (!setting) return undefined;
  if (known?.setting !== setting) known = { setting, zone: zoneFor(setting.replace(/^:/, "")) };
  return known.zone;
}

function zoneFor(setting: string): TimeZone | undefined {
  if (setting === "" || NAMES_LIKE_RULES.includes(setting)) return undefined;
  const isPath = setting.startsWith("/");
  let zone = isPath ? zoneAt(setting) : zoneByRule(setting);
  if (!zone && !isPath) {
    // `Date` takes a name that it does not know for UTC. To ask `Intl` is slower.
    if (SEASONS.some(zoneOfDate().offset)) return undefined;
    zone = findTimeZone(setting.replace(/^(posix|right)\//, ""));
  }
  if (!zone)
    console.warn(
      'luau-jit: the time zone "%s" in TZ is not understood, so local times may be wrong',
      setting,
    );
  return zone;
}

function zoneAt(path: string): TimeZone | undefined {
  return attempt(() => zoneInFile(process.getBuiltinModule("node:fs").readFileSync(path)));
}
