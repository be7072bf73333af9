import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readFolder } from "../support/folders.ts";
import { createVm } from "../support/inside.ts";

const ROOT = fileURLToPath(new URL("../scripts", import.meta.url));

/** The scripts of the collector watch their own garbage, and those of `require` need files. */
export const FEATURES = readdirSync(ROOT).filter((name) => !["gc", "require"].includes(name));

/** `[name, source]` for each. */
export function scriptsOf(feature) {
  const files = Object.entries(readFolder(join(ROOT, feature)));
  return files.filter(([name]) => /^[^./][^/]*\.luau$/.test(name));
}

/** `prepare` gets the VM first. If it gives a function, what that gives goes with each line. */
export async function observe(source, { tier = {}, prepare, ...options } = {}) {
  const lines = [];
  const print = (line) => lines.push([String(line), annotate?.()]);
  const vm = await createVm(tier, { print, onTaskError: print, ...options });
  const annotate = prepare?.(vm);
  vm.spawn(source, { name: "script", environment: vm.globals.get("_G") });
  return { lines, steps: vm.stats().steps };
}
