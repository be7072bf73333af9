import { afterEach, beforeEach, describe, expect, onTestFinished } from "vitest";
import { Luau, LuauError } from "../../src/index.ts";
import { settingsOf } from "../../src/api/options.ts";
import { machineOf } from "../support/inside.ts";
import { TierTrial } from "../support/tier-trial.ts";
import { SELECTED_TIERS, synchronousJit } from "../support/tiers.ts";

/** How a test asks to be run again. No other failure is retried. */
const NOT_WARM_YET = "nothing is compiled yet";
const UNTIL_WARM = { retry: { count: 2, condition: new RegExp(`^${NOT_WARM_YET}$`) } };

/**
 * Runs a suite on each tier. It gets `create`, which is `Luau.create` with a compiler that works on the
 * spot. Suites that allocate much do without collector stress. A test fails unless its tier compiles
 * something, which may take several runs: see `TierTrial`.
 */
export function onEveryTier(title, suite, { stress = true } = {}) {
  const tiers = SELECTED_TIERS.filter(([, tier]) => stress || !tier.stressCollector);
  describe.each(tiers)(`${title} (%s)`, UNTIL_WARM, (_, tier) => {
    let trial;
    const machines = new Map();
    function finish(vm) {
      if (machines.has(vm)) trial.finish(machines.get(vm));
      machines.delete(vm);
    }

    beforeEach(({ task }) => {
      if (task.result.retryCount === 0) trial = new TierTrial(tier);
    });
    afterEach(async ({ task, skip }) => {
      for (const vm of machines.keys()) finish(vm);
      if (task.result.state !== "pass" || tier.jit.mode === "off") return;
      if (trial.steps === 0) skip("it runs no Luau, so there is nothing to compile");
      if (await trial.needsAnotherRun()) throw new Error(NOT_WARM_YET);
    });

    async function create(options) {
      const vm = await createWith(trial.tier, options);
      const dispose = vm.dispose.bind(vm);
      vm.dispose = () => (finish(vm), dispose());
      machines.set(vm, machineOf(vm));
      return vm;
    }
    suite(create, tier.jit);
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
