// The worker that runs scripts, so that the page stays alive and can end any of them.

import { disassemble, Luau, LuauError, type LuauOptions } from "luau-jit";

export type Lane = "interpreter" | "first" | "warm";
export type Stats = ReturnType<Luau["stats"]>;

/** What the page hears of a run. It ends with `finished` or `failed`. */
export type Progress =
  | { readonly kind: "bytecode" | "output"; readonly text: string }
  | { readonly kind: "started"; readonly lane: Lane }
  | { readonly kind: "timed"; readonly lane: Lane; readonly milliseconds: number }
  | { readonly kind: "finished"; readonly stats: Stats; readonly wasm: string }
  | { readonly kind: "failed"; readonly message: string; readonly line?: number };

const CHUNK = { name: "script" };
const LIMITS = { memoryBytes: 512 * 2 ** 20 };
const MAX_OUTPUT_LINES = 2000;
const MAX_OUTPUT_CHARACTERS = 200_000;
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

  let print = limitedPrinter();
  await withScript(source, { jit: "off", print: (text) => print(text) }, async (run) => {
    await time("interpreter", MAX_RUNS, run, () => (print = () => {}));
  });

  const modules: string[] = [];
  const onWasm = (text: string): number => modules.push(text);
  await withScript(source, { jit: "all", print() {}, onWasm }, async (run, vm) => {
    await time("first", 1, run, () => vm.whenCompiled());
    await time("warm", MAX_RUNS, run, () => vm.whenCompiled());
    tell({ kind: "finished", stats: vm.stats(), wasm: modules.join("\n") });
  });
}

async function withScript(
  source: string,
  options: LuauOptions,
  use: (run: () => Promise<unknown>, vm: Luau) => Promise<void>,
): Promise<void> {
  const vm = await Luau.create({ ...options, limits: LIMITS });
  try {
    const script = vm.load(source, CHUNK);
    // Only an async call lets compiled code arrive while it runs.
    await use(() => script.async(), vm);
  } finally {
    vm.dispose();
  }
}

/** Reports the best of the runs. */
async function time(
  lane: Lane,
  runs: number,
  run: () => Promise<unknown>,
  afterEach: () => unknown,
): Promise<void> {
  tell({ kind: "started", lane });
  let best = Infinity;
  for (let count = 0, spent = 0; count < runs && spent < ENOUGH_MS; count++) {
    const start = performance.now();
    await run();
    const milliseconds = performance.now() - start;
    spent += milliseconds;
    best = Math.min(best, milliseconds);
    await afterEach();
  }
  tell({ kind: "timed", lane, milliseconds: best });
}

/** A script that prints without end must not bury the page in messages. */
function limitedPrinter(): (text: string) => void {
  let lines = MAX_OUTPUT_LINES;
  let characters = MAX_OUTPUT_CHARACTERS;
  let isCut = false;
  return (text) => {
    if (isCut) return;
    if (lines > 0) tell({ kind: "output", text: `${text.slice(0, characters)}\n` });
    characters -= text.length;
    isCut = --lines < 0 || characters < 0;
    if (isCut) tell({ kind: "output", text: "… the rest of the output is left out\n" });
  };
}

function describeFailure(error: unknown): Progress {
  if (!(error instanceof LuauError)) return { kind: "failed", message: String(error) };
  const line = error.file === CHUNK.name ? error.line : undefined;
  return { kind: "failed", message: `${error.message}\n${error.traceback}`.trimEnd(), line };
}
