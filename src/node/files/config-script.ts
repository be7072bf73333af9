// A `.config.luau` is a program that returns its settings: `{ luau = { aliases = { ... } } }`.

import { Luau, LuauError, LuauTable } from "../../index.ts";
import { ResolutionError } from "./file-system.ts";
import type { AliasDefinition } from "./luaurc.ts";

const LIMITS = { timeMs: 2000, memoryBytes: 64e6 };

/** Runs it in a VM of its own. */
export function runConfigScript(source: string): AliasDefinition[] {
  let failure: LuauError | undefined;
  const onTaskError = (error: LuauError): void => void (failure ??= error);
  const vm = Luau.createSync({ jit: "off", limits: LIMITS, print() {}, onTaskError });
  try {
    const { status, results } = vm.spawn(source, { name: "config" });
    if (failure) throw failure;
    if (status !== "finished") throw new ResolutionError("configuration execution cannot yield");
    return aliasesIn(results);
  } catch (error) {
    if (!(error instanceof LuauError)) throw error;
    const hasTimedOut = error.kind === "timeout";
    throw new ResolutionError(hasTimedOut ? "configuration execution timed out" : error.message);
  } finally {
    vm.dispose();
  }
}

function aliasesIn(results: readonly unknown[]): AliasDefinition[] {
  const [result] = results;
  if (results.length !== 1)
    throw new ResolutionError("configuration must return exactly one value");
  if (!(result instanceof LuauTable)) {
    throw new ResolutionError("configuration did not return a table");
  }
  const aliases = sectionOf(sectionOf(result, "luau"), "aliases") ?? [];
  return Array.from(aliases, ([key, value]) => [textOf(key, "keys"), textOf(value, "values")]);
}

/** No metamethod runs. */
function sectionOf(table: LuauTable | undefined, key: string): LuauTable | undefined {
  const section: unknown = new Map(table).get(key);
  if (section === undefined || section instanceof LuauTable) return section;
  throw new ResolutionError(`configuration value for key "${key}" must be a table`);
}

function textOf(value: unknown, role: string): string {
  if (typeof value === "string") return value;
  throw new ResolutionError(`configuration ${role} in "aliases" table must be strings`);
}
