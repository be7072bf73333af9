import type { BuiltIn } from "../../vm/libraries.ts";
import { LUNE_KEY, ROBLOX_KEY, savedInstants } from "./call.ts";
import { openLuneDateTime, openRobloxDateTime } from "./open.ts";

export const LUNE_DATETIME: BuiltIn = {
  request: "@lune/datetime",
  open: openLuneDateTime,
  values: savedInstants(LUNE_KEY),
};

export const ROBLOX_DATETIME: BuiltIn = {
  global: "DateTime",
  open: openRobloxDateTime,
  values: savedInstants(ROBLOX_KEY),
};
