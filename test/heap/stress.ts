// Runs a scenario with the collector at work after every allocation, and the verifier in every cycle.
// The suite does so with whole cycles; short steps leave the program to run in each phase of one.

import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { verifyHeap } from "../support/inside.ts";
import { stage } from "./scenarios.ts";

/** These runs have a limit, with which stress mixes the sizes of cells in a page. */
const MIXING_STEP = 4096;
const STEPS = [Infinity, MIXING_STEP, 512];
const LEVELS = [0, 2];

/** Gives how many `runs` it made, and the `faults` that they showed. */
export async function stressCollector(scenario, jit) {
  const faults = [];
  const cache = new CodeCache();
  for (const optimizationLevel of LEVELS) {
    const calm = await stage(scenario, { jit: { mode: "off" } }, { optimizationLevel });
    const expected = await calm.play().catch(String);
    for (const step of STEPS) {
      try {
        const tier = { jit: { ...jit, cache }, stressCollector: step };
        const limits = step === MIXING_STEP ? { memoryBytes: 3e9 } : {};
        const { vm, play } = await stage(scenario, tier, { optimizationLevel, limits });
        const output = await play().catch(String);
        verifyHeap(vm);
        if (output !== expected) throw new Error(`it printed:\n${output}`);
      } catch (thrown) {
        faults.push({ scenario: scenario.name, optimizationLevel, step, thrown });
      }
    }
  }
  return { runs: LEVELS.length * STEPS.length, faults };
}
