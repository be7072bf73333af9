import type { LuneLibraries } from "../../index.ts";
import { part } from "./load.ts";
import { ProcessExit, type LuneOptions } from "./options.ts";

const OPTIONS = ["args", "stdin", "stdout", "stderr"];

/**
 * For the option `lune`: `@lune/fs`, `@lune/process`, `@lune/stdio` and all of `@lune/serde`. Scripts can
 * then do whatever the process can.
 */
export function luneLibraries(options: LuneOptions = {}): LuneLibraries {
  const { isRedirected = false, ...published } = options;
  const unknown = Object.keys(published).find((name) => !OPTIONS.includes(name));
  if (unknown) {
    throw new TypeError(`unknown option "${unknown}"; here there are ${OPTIONS.join(", ")}`);
  }
  const {
    args = [],
    stdin,
    stdout = (bytes) => process.stdout.write(bytes),
    stderr = (bytes) => process.stderr.write(bytes),
  } = options;
  if (!Array.isArray(args) || args.some((word) => typeof word !== "string")) {
    throw new TypeError("args must be an array of strings");
  }
  if (typeof stdout !== "function" || typeof stderr !== "function") {
    throw new TypeError("stdout and stderr must be functions");
  }
  return {
    attach(vm) {
      const exit = (code: number): void => vm.abort(new ProcessExit(code));
      const context = part("globals").install(vm, {
        args,
        stdin,
        stdout,
        stderr,
        exit,
        isRedirected,
      });
      return (name) => part(name).open(context);
    },
  };
}
