import { readFileSync } from "node:fs";
import { LuauError, type BuiltProgram } from "../index.ts";
import { hasSoundChecksum, looksLikeWasm } from "../jit/stored/built-file.ts";

/**
 * Reads a built program for `run`, and checks that the file is whole. Its code is trusted, so give this only
 * a file that you would run as JavaScript.
 *
 * @throws {LuauError} of the kind `"bytecode"` if it is damaged, or no built program.
 */
export function programFile(path: string | URL): BuiltProgram {
  const bytes = readFileSync(path);
  const file = String(path);
  const fail = (problem: string): never => {
    throw new LuauError("bytecode", `${file}: ${problem}`, { file });
  };
  if (!looksLikeWasm(bytes)) fail("the file is not WebAssembly, and so no built program");
  if (!hasSoundChecksum(bytes))
    fail("the file is no built Luau program, or has been cut short or changed since it was built");
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    return fail(`the built program cannot be loaded: ${(error as Error).message}`);
  }
}
