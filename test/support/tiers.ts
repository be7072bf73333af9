import { expect } from "vitest";

const OFF = { mode: "off" };
const EAGER = { mode: "all", threshold: 0 };

/** The ways in which every script is run, as options of `run`. */
export const TIERS = {
  off: { jit: OFF },
  eager: { jit: EAGER },
  warm: { jit: { mode: "all", threshold: 20 } },
  "off-stress": { jit: OFF, stressCollector: Infinity },
  "eager-stress": { jit: EAGER, stressCollector: Infinity },
};

/** `[name, options]` for all tiers, or for those that LUAU_TIERS lists, such as "off,off-stress". */
export const SELECTED_TIERS = (process.env.LUAU_TIERS?.split(",") ?? Object.keys(TIERS)).map(
  (name) => {
    if (Object.hasOwn(TIERS, name)) return [name, TIERS[name]];
    throw new Error(`LUAU_TIERS has "${name}"; the tiers are ${Object.keys(TIERS).join(", ")}`);
  },
);

/** A tier that quietly fell back to the interpreter would pass every test. */
export function expectTierRan({ jit }, stats) {
  if (jit.mode === "off") expect(stats.compiledFunctions, "compiled functions").toBe(0);
  if (jit.threshold === 0) expect(stats.compiledFunctions, "compiled functions").toBeGreaterThan(0);
}
