import { describe, expect, onTestFinished } from "vitest";
import { Luau, LuauError } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { SELECTED_TIERS, synchronousJit } from "../support/tiers.ts";

/**
 * Runs a suite on each tier. It gets `create`, which is `Luau.create` with a compiler that works on the
 * spot. Suites that allocate much do without collector stress.
 */
export function onEveryTier(title, suite, { stress = true } = {}) {
  const tiers = SELECTED_TIERS.filter(([, tier]) => stress || !tier.stressCollector);
  describe.each(tiers)(`${title} (%s)`, (_, { jit, stressCollector }) => {
    suite((options) => createWith({ jit, stressCollector }, options), jit);
  });
}

/** A VM until the running test ends, with the settings that the API does not offer. */
export async function createWith({ jit, stressCollector }, options = {}) {
  const settings = settingsOf({ ...options, jit: "off" });
  const vm = new Luau({ ...settings, jit: await synchronousJit(jit), stressCollector });
  onTestFinished(() => vm.dispose());
  return vm;
}

/** The `LuauError` that `action` throws. */
export function failureOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof LuauError) return error;
    throw error;
  }
  expect.unreachable("it did not fail");
}

export function sleep(milliseconds, value) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds, value));
}
