// Gives mutants to the public API. Each must be refused with a `LuauError`, or run within its limits.

import { encode, looksLikeBytecode } from "../../src/decoder/index.ts";
import { check, compile, disassemble, LuauError } from "../../src/index.ts";
import { Random } from "../fuzz/random.ts";
import { resolveFixture } from "../support/fixtures.ts";
import { checkNullPage, createVm, verifyHeap } from "../support/inside.ts";
import { withWatchdog } from "../support/watchdog.ts";
import { mutateBytes } from "./mutate-bytes.ts";
import { mutateChunk, pickOriginal } from "./mutate-chunk.ts";
import { mutateSource } from "./mutate-source.ts";

const LIMITS = { steps: 1500, memoryBytes: 2e6 };
/** Mutants that share their VMs and one watchdog. */
const BATCH = 1000;
const WATCHDOG_SECONDS = 60;
const STRESS_PERCENT = 2;
const CHECK_PERCENT = 5;
const STRESS_STEP = 4096;
/** The later runs of a compiled mutant meet code that was made from the first one's feedback. */
const COMPILED_RUNS = 3;

export const MUTATORS = {
  bytecode(random) {
    if (random.chance(80)) return mutateChunk(random);
    const original = pickOriginal(random);
    original.encoded ??= encode(original.chunk);
    return { path: original.path, bytes: mutateBytes(original.encoded, random) };
  },
  source(random) {
    const { path, bytes } = mutateSource(random);
    return { path, bytes: random.chance(90) ? bytes : mutateBytes(bytes, random) };
  },
};

const INTERPRETED = { jit: { mode: "off" } };
const STRESSED = { ...INTERPRETED, stressCollector: STRESS_STEP };
const COMPILED = [
  { jit: { mode: "flagged", threshold: 0 } },
  { jit: { mode: "flagged", threshold: 1 } },
  { jit: { mode: "flagged", threshold: 1 }, stressCollector: STRESS_STEP },
  { jit: { mode: "flagged", threshold: 8 } },
  { jit: { mode: "all", threshold: 30 } },
];

/** A VM of one tier, which goes back to its first state for each mutant. */
async function open(tier) {
  const options = { limits: LIMITS, seed: 1, clock: () => 0, resolveModule: resolveFixture };
  const vm = await createVm(tier, { ...options, print() {}, onTaskError() {} });
  return { vm, start: vm.snapshot() };
}

/** The kind of the `LuauError` that `action` throws, if any. */
function failureKind(action) {
  try {
    action();
    return undefined;
  } catch (error) {
    if (!(error instanceof LuauError)) throw error;
    // To a script, a fault of ours in a host function would be an error like any other.
    if (error.cause !== undefined && !(error.cause instanceof LuauError)) throw error.cause;
    return error.kind;
  }
}

/** Gives what became of it: "refused", "finished", or the kind of error that ended it. */
function attempt({ path, bytes }, tier, vm, random) {
  const levels = { optimizationLevel: random.below(3), debugLevel: random.below(3) };
  // A syntax error is one of its findings, so it throws nothing at all.
  if (random.chance(CHECK_PERCENT) && !looksLikeBytecode(bytes)) check(bytes, { name: path });
  let main;
  // What the compiler makes has to pass the verifier too.
  const isCompiledFirst = random.chance(10);
  const refusal = failureKind(() => {
    const program = isCompiledFirst ? compile(bytes, levels) : bytes;
    if (random.chance(2)) disassemble(program);
    const kind = failureKind(() => (main = vm.load(program, { name: path })));
    if (kind === "bytecode" && isCompiledFirst) throw new Error("its own bytecode was refused");
  });
  if (refusal || !main) return "refused";

  let failure = failureKind(() => main());
  const runs = tier.jit.mode === "off" ? 1 : COMPILED_RUNS;
  for (let run = 1; run < runs; run++) failure = failureKind(() => main());
  failureKind(() => vm.tick(1));
  if (vm.stats().heapBytes > 2 * LIMITS.memoryBytes) throw new Error("it passed its memory limit");
  if (tier === INTERPRETED) checkNullPage(vm);
  else verifyHeap(vm);
  main.dispose();
  return failure ?? "finished";
}

/**
 * Tries the mutants of a kind with the seeds from `first` on. Gives `counts` by outcome, and `faults`,
 * each with its seed, its bytes and what was thrown.
 */
export async function tryMutants(kind, { first, count, jitPercent }) {
  const counts = { refused: 0, finished: 0, runtime: 0, timeout: 0, memory: 0, compiled: 0 };
  const faults = [];
  const tiers = [INTERPRETED, STRESSED, ...(jitPercent > 0 ? COMPILED : [])];
  for (let seed = first; seed < first + count;) {
    const end = Math.min(seed + BATCH, first + count);
    const vms = new Map();
    for (const tier of tiers) vms.set(tier, await open(tier));
    let mutant;
    try {
      withWatchdog(WATCHDOG_SECONDS, () => {
        for (; seed < end; seed++) {
          const random = new Random(seed);
          mutant = MUTATORS[kind](random);
          const [share, compiledTier] = [random.below(1e4) / 100, random.pick(COMPILED)];
          const otherTier = random.chance(STRESS_PERCENT) ? STRESSED : INTERPRETED;
          const tier = share < jitPercent ? compiledTier : otherTier;
          const { vm, start } = vms.get(tier);
          const { compilations } = vm.stats();
          const outcome = attempt(mutant, tier, vm, random);
          counts[outcome]++;
          if (vm.stats().compilations > compilations) counts.compiled++;
          if (outcome !== "refused") vm.restore(start);
        }
      });
    } catch (thrown) {
      faults.push({ seed: seed++, ...mutant, thrown });
    }
    // Handles are kept until the next microtask.
    await new Promise(setImmediate);
  }
  return { counts, faults };
}
