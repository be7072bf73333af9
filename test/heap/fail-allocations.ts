// Runs a scenario again and again, and makes another of its allocations fail each time. Afterwards the
// heap must verify, and the scenario must run in that same VM as if nothing had happened.

import { Layout } from "../../src/generated/layout.ts";
import { LuauError } from "../../src/index.ts";
import { machineOf, verifyHeap } from "../support/inside.ts";
import { stage } from "./scenarios.ts";

/** Under stress each allocation takes a run of its own, and finds the collector at another point. */
const STRESS_STEP = 512;
/** A site is this many of the innermost frames, of which this file and the allocator take about eight. */
const SITE_FRAMES = 14;
/** Later allocations of a scenario are in long loops, and reading their stacks would take long. */
const MAX_SURVEYED = 5000;

function currentSite() {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Error.stackTraceLimit = SITE_FRAMES;
  Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getPosition()).join();
  const holder = {};
  Error.captureStackTrace(holder, currentSite);
  const site = holder.stack;
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  return site;
}

/** `permit` gets each allocation's number, and says whether it succeeds. */
async function playRationed({ vm, play }, permit) {
  const machine = machineOf(vm);
  let count = 0;
  machine.permitAllocation = () => permit(count++);
  machine.heap.setState(Layout.State.isRationed, 1);
  try {
    await play();
  } catch (error) {
    // A script may catch the failure, and then fail in its own way.
    if (!(error instanceof LuauError)) throw error;
  } finally {
    machine.heap.setState(Layout.State.isRationed, 0);
  }
}

/** The number of the first allocation at each site. */
async function survey(staged) {
  const firsts = new Map();
  await playRationed(staged, (number) => {
    const site = number < MAX_SURVEYED && currentSite();
    if (site && !firsts.has(site)) firsts.set(site, number);
    return true;
  });
  return firsts;
}

/**
 * Fails the first allocation at each site for which `isWanted`: once alone, and once with all that follow
 * it. Gives how many `runs` met a failure, and the `faults` that they showed.
 */
export async function failAllocations(scenario, jit, isWanted) {
  const tier = { jit, stressCollector: STRESS_STEP };
  let staged = await stage(scenario, tier);
  const start = staged.vm.snapshot();
  const play = () => staged.play().catch(String);
  const expected = await play();
  // A script that keeps state in globals or modules prints something else the second time.
  const canRepeat = (await play()) === expected;
  staged.vm.restore(start);

  const faults = [];
  let runs = 0;
  for (const [site, first] of await survey(staged)) {
    for (const last of isWanted(site) ? [first, Infinity] : []) {
      try {
        staged.vm.restore(start);
        await playRationed(staged, (number) => {
          if (number === first) runs++;
          return number < first || number > last;
        });
        verifyHeap(staged.vm);
        // As upstream's does, a `print` that fails in a `__tostring` leaves its line unfinished.
        staged.vm.run("print()");
        const output = await play();
        verifyHeap(staged.vm);
        if (canRepeat && output !== expected) throw new Error(`afterwards it printed:\n${output}`);
      } catch (thrown) {
        faults.push({ scenario: scenario.name, first, last, thrown });
        staged = await stage(scenario, tier);
      }
    }
  }
  return { runs, faults };
}
