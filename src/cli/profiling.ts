// `--profile`.

import { appendFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { errorCode } from "../node/descriptors.ts";
import type { Machine } from "../vm/machine.ts";
import { Profiler } from "../vm/profiler/profiler.ts";
import { DEFAULT_PROFILE_FILE, type Options } from "./arguments.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile, locateFile } from "./input.ts";

/** A profile on its way to a file. */
export class Recording {
  readonly #path: string;
  readonly #profiler: Profiler;

  /** @throws {InputError} if the file cannot be written, which should not come out only at the end. */
  constructor(machine: Machine, options: Options, scripts: readonly string[]) {
    const path = (this.#path = options.profileOutput ?? DEFAULT_PROFILE_FILE);
    this.#writing(() => {
      // With the name left out, the script would be taken for it.
      const isScript = scripts.some((script) => isSameFile(locateFile(script), path));
      if (isScript || /\.(luau?|luauc)$/.test(path)) throw new Error("that is a script's name");
      appendFileSync(path, "");
    });
    this.#profiler = machine.profiler = new Profiler(machine, options.profileRate);
  }

  save(): void {
    this.#writing(() => writeFileSync(this.#path, JSON.stringify(this.#profiler.finish())));
  }

  #writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`Error writing ${this.#path}: ${describeSystemError(error)}`);
    }
  }
}

/** Gives undefined after Ctrl-C, which is how a game's loop ends. The VM cannot run again then. */
export function untilInterrupted<Result>(action: () => Result): Result | undefined {
  try {
    return runInNewContext("action()", { action }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return undefined;
    throw error;
  }
}
