// A tier that quietly fell back to the interpreter would pass every test, so one that compiles must be
// seen to. On `warm`, a test that is too short for anything to get hot is run twice more. The rehearsal
// is interpreted, and at its end every function that it called is compiled, with the feedback that it
// left. The replay starts from that code, and has no compiler to make any other.

import assert from "node:assert/strict";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { synchronousJit } from "./tiers.ts";

/** One test on one tier, in as many runs as that takes. */
export class TierTrial {
  /** The options for the VMs of the current run. */
  tier;
  /** Those taken in all the VMs that have been finished. */
  steps = 0;
  #stage = "first";
  #compiledFunctions = 0;
  #isCompilerReady = false;

  constructor(tier) {
    this.tier = tier;
  }

  /** For each VM of a run, when its work is done. */
  finish(machine) {
    const { compiledFunctions, steps } = machine.stats();
    this.#compiledFunctions += compiledFunctions;
    this.steps += steps;
    if (this.#stage !== "rehearsal") return;
    this.#isCompilerReady = true;
    while (machine.tiering.isBusy) machine.tiering.poll();
    this.#isCompilerReady = false;
  }

  /** Ends a run. Returns whether there is to be another, and throws if the tier has not been tested. */
  async needsAnotherRun() {
    const { jit } = this.tier;
    const compiledFunctions = this.#compiledFunctions;
    this.#compiledFunctions = 0;
    if (this.#stage === "rehearsal") return this.#begin("replay", { ...jit, compiler: undefined });
    if (this.#stage === "first" && jit.threshold > 0 && compiledFunctions === 0) {
      const { compiler } = await synchronousJit(jit);
      return this.#begin("rehearsal", {
        ...jit,
        threshold: 0,
        cache: new CodeCache(),
        compiler: { ...compiler, isReady: () => this.#isCompilerReady },
      });
    }
    if (jit.mode === "off") assert.equal(compiledFunctions, 0);
    else assert(compiledFunctions > 0, "no compiled code ran");
    return false;
  }

  #begin(stage, jit) {
    this.#stage = stage;
    this.tier = { ...this.tier, jit };
    return true;
  }
}

/** `runOnce` takes the options of a run, checks its outcome and gives its machine. */
export async function runOnTier(tier, runOnce) {
  const trial = new TierTrial(tier);
  do trial.finish(await runOnce(trial.tier));
  while (await trial.needsAnotherRun());
}
