// `--profile`.

import { appendFileSync, writeFileSync } from "node:fs";
import { createContext, Script } from "node:vm";
import type { Luau } from "../index.ts";
import { scriptFile } from "../node/index.ts";
import { DEFAULT_PROFILE_FILE, type Options } from "./options.ts";
import { errorCode } from "./descriptors.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile } from "./input.ts";
import type { Stretch } from "./pacing.ts";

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

/** Ctrl-C, which is how a game's loop ends. The VM cannot run again then. */
export class Interruption extends Error {}

/** Stretches of work that throw an `Interruption`, also for a Ctrl-C that came between two of them. */
export function interruptibleStretches(hasGaps: boolean): Stretch {
  const [script, context] = [new Script("action()"), createContext()];
  let isInterrupted = false;
  if (hasGaps) process.once("SIGINT", () => (isInterrupted = true));
  return (action) => {
    if (isInterrupted) throw new Interruption();
    context.action = action;
    try {
      return script.runInContext(context, { breakOnSigint: true, displayErrors: false });
    } catch (error) {
      throw errorCode(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED" ? new Interruption() : error;
    }
  };
}
