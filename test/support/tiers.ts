import { syncCompiler } from "../../src/jit/compiler.ts";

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

let compiler;

/** The `JitOptions` that compile on the spot. binaryen is loaded once, and only if it is needed. */
export async function synchronousJit(jit = { mode: "off" }) {
  if (jit.mode === "off") return jit;
  compiler ??= import("../../src/jit/compile/pipeline.ts").then((pipeline) =>
    syncCompiler(() => pipeline),
  );
  return { compiler: await compiler, verifies: true, ...jit };
}

/** A compiler that hands over each batch only at the poll for which `isDue()` is true. */
export async function slowCompiler(isDue) {
  const { compiler: working } = await synchronousJit(EAGER);
  const jobs = [];
  return {
    ...working,
    submit: (batch, onDone) => jobs.push(() => working.submit(batch, onDone)),
    poll: () => jobs.length > 0 && isDue() && jobs.shift()(),
  };
}
