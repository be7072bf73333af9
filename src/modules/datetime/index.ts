import type { BuiltIn } from "../../vm/libraries.ts";
import { savedInstants } from "./call.ts";
import { openLibrary } from "./library.ts";
import { LUNE_KEY, luneLibrary } from "./lune.ts";
import { ROBLOX_KEY, robloxLibrary } from "./roblox.ts";

export const LUNE_DATETIME: BuiltIn = {
  request: "@lune/datetime",
  open: (machine) => openLibrary(machine, luneLibrary()),
  values: savedInstants(LUNE_KEY),
};

export const ROBLOX_DATETIME: BuiltIn = {
  global: "DateTime",
  open: (machine) => openLibrary(machine, robloxLibrary()),
  values: savedInstants(ROBLOX_KEY),
};
