// The globals that Lune has in place of Luau's.

import type { Luau, LuauTable } from "../../../index.ts";
import type { Context, Surroundings } from "../context.ts";
import { format } from "../format.ts";

/** The release whose behaviour the libraries follow, and that of our Luau. Tools tell Lune by it. */
const VERSION = "Lune 0.10.5+735";

export function install(vm: Luau, surroundings: Surroundings): Context {
  const libraries: LuauTable = vm.globals.get("_G");
  const context: Context = {
    ...surroundings,
    vm,
    libraries,
    frozen: libraries.get("table").get("freeze"),
    typeOf: libraries.get("typeof"),
  };
  const [print, warn] = [libraries.get("print"), libraries.get("warn")];
  const globals = {
    _G: {},
    _VERSION: VERSION,
    print: (...values: unknown[]) => print(format(context, values)),
    warn: (...values: unknown[]) => warn(format(context, values)),
  };
  for (const [name, value] of Object.entries(globals)) vm.globals.set(name, value);
  return context;
}
