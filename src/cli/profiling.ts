// `--profile`.

import { appendFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import type { Luau } from "../index.ts";
import { scriptFile } from "../node/index.ts";
import { DEFAULT_PROFILE_FILE, type Options } from "./options.ts";
import { errorCode } from "./descriptors.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile } from "./input.ts";

/** A profile on its way to a file. */
export class Recording {
  readonly #path: string;
  readonly #vm: Luau;

  /** @throws {InputError} if the file cannot be written, which should not come out only at the end. */
  constructor(vm: Luau, options: Options, scripts: readonly string[]) {
    const path = (this.#path = options.profileOutput ?? DEFAULT_PROFILE_FILE);
    this.#writing(() => {
      // With the name left out, the script would be taken for it.
      const isScript = scripts.some((script) => isSameFile(scriptFile(script).name, path));
      if (isScript || /\.(luau?|luauc)$/.test(path)) throw new Error("that is a script's name");
      appendFileSync(path, "");
    });
    this.#vm = vm;
    vm.startProfiling({ samplesPerSecond: options.profileRate });
  }

  save(): void {
    this.#writing(() => writeFileSync(this.#path, JSON.stringify(this.#vm.stopProfiling())));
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
