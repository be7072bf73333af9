// The way into both libraries' code, which a run that uses neither never evaluates.

import type { Address } from "../../bridge/core.ts";
import type { Machine } from "../../vm/machine.ts";
import { openLibrary } from "./library.ts";
import { luneLibrary } from "./lune.ts";
import { robloxLibrary } from "./roblox.ts";

export function openLuneDateTime(machine: Machine): Address {
  return openLibrary(machine, luneLibrary());
}

export function openRobloxDateTime(machine: Machine): Address {
  return openLibrary(machine, robloxLibrary());
}
