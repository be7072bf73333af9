// Every program loads these files, so they do no work at their top level: see `BuiltIn.open`.

import type { BuiltIn } from "../vm/libraries.ts";
import { LUNE_DATETIME, ROBLOX_DATETIME } from "./datetime/index.ts";
import { SERDE } from "./serde/index.ts";
import { TASK } from "./task/index.ts";

export const WARN: BuiltIn = { global: "warn", open: (machine) => machine.core.openWarn() };

export const BUILT_INS: readonly BuiltIn[] = [TASK, LUNE_DATETIME, ROBLOX_DATETIME, SERDE, WARN];
