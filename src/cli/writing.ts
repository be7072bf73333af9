// The file that `compile` or `build` makes.

import { writeFileSync } from "node:fs";
import { scriptFile } from "../node/index.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile, STANDARD_STREAM } from "./input.ts";
import type { Output } from "./output.ts";

/** Returns the function that writes it. */
export function prepareTarget(
  source: string,
  target: string,
  output: Output,
): (bytes: Uint8Array) => void {
  function writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`Error writing ${target}: ${describeSystemError(error)}`);
    }
  }
  const isFile = target !== STANDARD_STREAM;
  writing(() => {
    if (isFile && isSameFile(scriptFile(source).name, target))
      throw new Error("that is the source file");
    if (!isFile && process.stdout.isTTY)
      throw new Error("standard output is a terminal, and bytecode is not text");
  });
  return (bytes) => (isFile ? writing(() => writeFileSync(target, bytes)) : output.write(bytes));
}
