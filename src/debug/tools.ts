import type { DEBUGGER_TOOLS } from "../vm/debugger.ts";
import type { Runtime } from "../vm/runtime.ts";

/** What this script gets from the library. All else that it imports is a type, a constant or a plain function. */
export type Tools = typeof DEBUGGER_TOOLS & { runtimeOf(vm: object): Runtime };
