import { backgroundCompiler } from "#background-compiler";
import type { Compiler } from "../jit/compiler.ts";
import { textOf } from "./bytes.ts";
import { LuauError } from "./error.ts";
import { Runner, type Stats } from "./runner.ts";
import { chunkOf, DEFAULT_NAME, type CompileOptions, type Program } from "./tools.ts";

export interface LuauOptions extends Omit<CompileOptions, "name"> {
  /** Which hot functions are compiled: by default those marked `--!native` or `@native`. */
  readonly jit?: "flagged" | "all" | "off";
  /** Gets what each `print` prints, without the line's end. By default `console.log`. */
  readonly print?: (text: string) => void;
  /** Gets the text of each WebAssembly module that the JIT generates. */
  readonly onWasm?: (text: string) => void;
}

const COMPILER_POLL_MS = 4;
let sharedCompiler: Compiler | undefined;

export class Luau {
  readonly #runner: Runner;
  readonly #options: LuauOptions;

  static async create(options: LuauOptions = {}): Promise<Luau> {
    return new Luau(options);
  }

  private constructor(options: LuauOptions) {
    const { jit = "flagged", print = console.log, onWasm } = options;
    this.#options = options;
    this.#runner = new Runner({
      system: { write: (bytes) => print(textOf(bytes).replace(/\n$/, "")) },
      files: { workingDirectory: () => "/", kindOf: () => undefined, read: () => undefined },
      compile: options,
      jit: { mode: jit, compiler: (sharedCompiler ??= backgroundCompiler()), dumpWat: onWasm },
    });
  }

  run(program: Program, { name = DEFAULT_NAME }: { readonly name?: string } = {}): void {
    const chunk = chunkOf(program, { ...this.#options, name });
    const failure = this.#runner.run(chunk, `@${name}`, { keepsGlobals: true });
    if (!failure) return;
    const traceback = textOf(failure.traceback);
    throw new LuauError("runtime", textOf(failure.message), { traceback });
  }

  /** Resolves once every function that is hot so far has its compiled code, or never will. */
  async whenCompiled(): Promise<void> {
    const { tiering } = this.#runner.machine;
    for (tiering.poll(); tiering.isBusy; tiering.poll()) {
      await new Promise((resolve) => setTimeout(resolve, COMPILER_POLL_MS));
    }
  }

  stats(): Stats {
    return this.#runner.stats();
  }

  dispose(): void {}
}
