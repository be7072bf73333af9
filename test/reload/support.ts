import { describe } from "vitest";
import { createWith } from "../api/support.ts";
import { TIERS } from "../support/tiers.ts";

const LEVELS = [
  ["-O0", TIERS.off, { optimizationLevel: 0 }],
  ["-O1", TIERS.off, {}],
  ["-O2", TIERS.off, { optimizationLevel: 2 }],
];
const THOROUGH = [
  ["-g0", TIERS.off, { debugLevel: 0 }],
  ["-g2", TIERS.off, { debugLevel: 2 }],
  ["ownGlobals", TIERS.off, { ownGlobals: true }],
  ["eager", TIERS.eager, {}],
  ["warm -O2", TIERS.warm, { optimizationLevel: 2 }],
  ["collecting in small steps", { ...TIERS.off, stressCollector: 300 }, {}],
  ["eager-stress", TIERS["eager-stress"], {}],
];

/**
 * Runs a suite at each level. It gets `start(source, options)`, which gives a game whose VM has required
 * that source as "m", into the global `M`.
 */
export function atEveryLevel(title, suite) {
  const settings = process.env.LUAU_THOROUGH ? [...LEVELS, ...THOROUGH] : LEVELS;
  describe.each(settings)(`${title} (%s)`, (_, tier, levels) =>
    suite((source, options) => startGame(tier, source, { ...levels, ...options })),
  );
}

export async function startGame(tier, source, { files: others, ...options } = {}) {
  const files = { m: source, ...others };
  const log = [];
  const vm = await createWith(tier, {
    resolveModule: (request) => files[request],
    print: (text) => log.push(text),
    onTaskError: (error) => log.push(error.message),
    ...options,
  });
  vm.globals.set("S", vm.createTable());
  if (source !== undefined) vm.globals.set("M", vm.run("return require('m')"));
  return {
    vm,
    files,
    /** The values of expressions. `S` is a table to keep things in. */
    get: (expressions) => vm.run(`return ${expressions}`, { all: true }),
    run: (code) => vm.run(code),
    /** What has been printed since the last call. */
    printed: () => log.splice(0),
    /** Reloads "m" with each first text replaced by the second. */
    edit(...pairs) {
      let edited = files.m;
      for (let at = 0; at < pairs.length; at += 2) {
        if (!edited.includes(pairs[at])) throw new Error(`the source has no ${pairs[at]}`);
        edited = edited.replace(pairs[at], pairs[at + 1]);
      }
      const result = vm.reload("m", edited);
      files.m = edited;
      return result;
    },
  };
}
