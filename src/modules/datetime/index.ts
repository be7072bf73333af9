import type { BuiltIn } from "../../vm/libraries.ts";
import { openLibrary } from "./library.ts";
import { luneLibrary } from "./lune.ts";
import { robloxLibrary } from "./roblox.ts";

export const LUNE_DATETIME: BuiltIn = {
  request: "@lune/datetime",
  open: (machine) => openLibrary(machine, luneLibrary()),
};

export const ROBLOX_DATETIME: BuiltIn = {
  global: "DateTime",
  open: (machine) => openLibrary(machine, robloxLibrary()),
};
