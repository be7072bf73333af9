// Gives `vm.restore` mutants of saves, each with the checksum that gets it past the header. It must refuse one with
// a `LuauError` and leave the VM as it was, or else the game must go on within its limits.

import { LuauError } from "../../src/index.ts";
import { seal } from "../../src/vm/saving/format.ts";
import { Item } from "../../src/abi/save.ts";
import { Random } from "../fuzz/random.ts";
import { HOST_SCRIPT, setUp } from "../saves/game.ts";
import { optionsFor, SCENARIOS, start } from "../saves/scenarios.ts";
import { sectionsOf } from "../saves/sections.ts";
import { checkNullPage, createVm, verifyHeap } from "../support/inside.ts";
import { withWatchdog } from "../support/watchdog.ts";
import { mutateBytes } from "./mutate-bytes.ts";

const LIMITS = { steps: 400, memoryBytes: 2e6 };
const BATCH = 1000;
const WATCHDOG_SECONDS = 60;
const ORIGINALS_PER_SCENARIO = 60;
const TICKS = 3;
const VERIFY_PERCENT = 20;
const SAVE_AGAIN_PERCENT = 10;
const STRESS_PERCENT = 2;
/** A chunk's bytecode has mutants of its own. */
const SECTIONS = [
  ...Array(24).fill("graph"),
  ..."runtime sources files chunks loads externals externals instances roots".split(" "),
];

const INTERPRETED = { jit: { mode: "off" } };
const STRESSED = { ...INTERPRETED, stressCollector: 4096 };
const COMPILED = { jit: { mode: "all", threshold: 0 } };

let originals;

/** By scenario, saves from all along its run. */
async function makeOriginals() {
  const all = [];
  for (const path of [...Object.keys(SCENARIOS), "host"]) {
    const vm = await createVm(INTERPRETED, optionsFor([]));
    if (path === "host") setUp(vm);
    const handles = path === "host" ? { name: vm.run(HOST_SCRIPT) } : (start(vm, path), {});
    const saves = [];
    while (vm.tick(0.5, { slice: { steps: 5 } })) saves.push(vm.save({ handles }));
    const stride = Math.ceil(saves.length / ORIGINALS_PER_SCENARIO);
    const kept = saves.filter((_, index) => index % stride === 0);
    all.push(kept.map((bytes) => ({ path, bytes, sections: sectionsOf(bytes) })));
  }
  return all;
}

/** These keep the length, and mostly what the bytes around them mean, so that the reader goes on to the end. */
function mutateInPlace(bytes, random) {
  const copy = bytes.slice();
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    const item = random.pick([Item.Known, Item.Count, undefined]);
    let at = random.below(copy.length);
    if (item !== undefined) at = (copy.indexOf(item, at) + 1) % copy.length;
    const near = copy[at] + random.pick([-2, -1, 1, 2]);
    copy[at] = random.pick([
      near,
      near,
      random.below(copy[at] + 8),
      copy[random.below(copy.length)],
    ]);
    // A small number and a reference are as long as each other.
    if (item !== undefined && at > 0 && random.chance(20))
      copy[at - 1] = Item.Known + Item.Count - item;
  }
  return copy;
}

function mutate(random) {
  const { path, bytes, sections } = random.pick(random.pick(originals));
  const [first, end] = sections[random.pick(SECTIONS)];
  const changed = (random.chance(75) ? mutateInPlace : mutateBytes)(
    bytes.subarray(first, end),
    random,
  );
  return {
    path,
    bytes: seal(bytes.subarray(sections.header[1], first), changed, bytes.subarray(end)),
  };
}

/** To a script, a fault of ours in a host function would be an error like any other. */
function checkCause({ cause }) {
  if (cause instanceof RangeError || /^Cannot (read|destructure)/.test(cause?.message)) throw cause;
}

/** Most scenarios need nothing of the host, and a restore is quicker without it. */
async function open(tier, hasHost) {
  const failures = [];
  const options = {
    ...optionsFor({ push() {} }),
    limits: LIMITS,
    onTaskError: (error) => failures.push(error),
  };
  const vm = await createVm(tier, options);
  if (hasHost) setUp(vm);
  return { vm, failures, witness: vm.createTable([true]), start: vm.snapshot() };
}

function failureOf(action) {
  try {
    return void action();
  } catch (error) {
    if (error instanceof LuauError) return error;
    throw error;
  }
}

/** Gives what became of it: "refused", or "restored". */
function attempt(bytes, { vm, failures, witness, start: first }, random) {
  if (failureOf(() => vm.restore(bytes))) {
    if (witness.length !== 1) throw new Error("a refusal has changed the VM");
    return "refused";
  }
  const savesAgain = random.chance(SAVE_AGAIN_PERCENT);
  for (let tick = 0, isWaiting = true; tick < TICKS && isWaiting; tick++) {
    failureOf(() => (isWaiting = vm.tick(1, { slice: { steps: 100 } })));
    let again;
    if (savesAgain && tick === 0) failureOf(() => (again = vm.save()));
    const refusal = again && failureOf(() => vm.restore(again));
    if (refusal?.message.includes("invalid")) throw refusal;
  }
  failures.splice(0).forEach(checkCause);
  if (random.chance(VERIFY_PERCENT)) verifyHeap(vm);
  else checkNullPage(vm);
  vm.restore(first);
  return "restored";
}

/** As `tryMutants`. */
export async function trySaves({ first, count, jitPercent }) {
  originals ??= await makeOriginals();
  const counts = { refused: 0, restored: 0, compiled: 0 };
  const faults = [];
  for (let seed = first; seed < first + count;) {
    const end = Math.min(seed + BATCH, first + count);
    const vms = new Map();
    for (const tier of [INTERPRETED, STRESSED, ...(jitPercent > 0 ? [COMPILED] : [])])
      vms.set(tier, [await open(tier, false), await open(tier, true)]);
    let mutant;
    try {
      withWatchdog(WATCHDOG_SECONDS, () => {
        for (; seed < end; seed++) {
          const random = new Random(seed);
          mutant = mutate(random);
          const otherTier = random.chance(STRESS_PERCENT) ? STRESSED : INTERPRETED;
          const tier = random.below(1e4) / 100 < jitPercent ? COMPILED : otherTier;
          const outcome = attempt(
            mutant.bytes,
            vms.get(tier)[Number(mutant.path === "host")],
            random,
          );
          counts[outcome]++;
          if (tier === COMPILED && outcome === "restored") counts.compiled++;
        }
      });
    } catch (thrown) {
      faults.push({ seed: seed++, ...mutant, thrown });
    }
    for (const { vm } of [...vms.values()].flat()) vm.dispose();
    await new Promise(setImmediate);
  }
  return { counts, faults };
}
