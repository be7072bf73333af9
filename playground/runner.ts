// The worker that runs scripts, so that the page stays alive and can end any of them.

import { disassemble, Luau, LuauError, type LuauFunction, type LuauOptions } from "luau-jit";
import { Transcript } from "./transcript.ts";

export type Lane = "interpreter" | "first" | "warm";
export type Stats = ReturnType<Luau["stats"]>;

/** What the page hears of a run. It ends with `finished` or `failed`. */
export type Progress =
  | { readonly kind: "bytecode" | "output"; readonly text: string }
  | { readonly kind: "started"; readonly lane: Lane }
  | { readonly kind: "timed"; readonly lane: Lane; readonly milliseconds: number }
  | {
      readonly kind: "finished";
      readonly stats: Stats;
      readonly wasm: string;
      readonly agrees: boolean;
    }
  | { readonly kind: "failed"; readonly message: string; readonly line?: number };

const CHUNK = { name: "script" };
const LIMITS = { memoryBytes: 512 * 2 ** 20 };
/** The browser optimises wasm that has run for a while, so each tier gets several runs. */
const MAX_RUNS = 4;
/** A tier that has used this much time gets no further run. */
const ENOUGH_MS = 1000;

const tell = (progress: Progress): void => postMessage(progress);

addEventListener("message", ({ data: source }: MessageEvent<string>) => {
  race(source).catch((error: unknown) => tell(describeFailure(error)));
});

async function race(source: string): Promise<void> {
  tell({ kind: "bytecode", text: disassemble(source, CHUNK) });

  const shown = new Transcript((text) => tell({ kind: "output", text }));
  let transcript = shown;
  const print = (text: string): void => transcript.add(text);
  const modules: string[] = [];
  const onWasm = (text: string): number => modules.push(text);
  let agrees = true;

  /** Reports the best of the runs. */
  async function time(lane: Lane, runs: number, vm: Luau, script: LuauFunction): Promise<void> {
    tell({ kind: "started", lane });
    let best = Infinity;
    for (let count = 0, spent = 0; count < runs && spent < ENOUGH_MS; count++) {
      const start = performance.now();
      // Only an async call lets compiled code arrive while it runs.
      await script.async();
      const milliseconds = performance.now() - start;
      spent += milliseconds;
      best = Math.min(best, milliseconds);
      agrees &&= transcript.text === shown.text;
      transcript = new Transcript();
      await vm.whenCompiled();
    }
    tell({ kind: "timed", lane, milliseconds: best });
  }

  await withVm({ jit: "off", print, warn: print }, (vm) =>
    time("interpreter", MAX_RUNS, vm, vm.load(source, CHUNK)),
  );
  await withVm({ jit: "all", print, warn: print, onWasm }, async (vm) => {
    const script = vm.load(source, CHUNK);
    await time("first", 1, vm, script);
    await time("warm", MAX_RUNS, vm, script);
    tell({ kind: "finished", stats: vm.stats(), wasm: modules.join("\n"), agrees });
  });
}

async function withVm(options: LuauOptions, use: (vm: Luau) => Promise<void>): Promise<void> {
  const vm = await Luau.create({ ...options, limits: LIMITS });
  await use(vm).finally(() => vm.dispose());
}

function describeFailure(error: unknown): Progress {
  if (!(error instanceof LuauError)) return { kind: "failed", message: String(error) };
  const line = error.file === CHUNK.name ? error.line : undefined;
  return { kind: "failed", message: `${error.message}\n${error.traceback}`.trimEnd(), line };
}
