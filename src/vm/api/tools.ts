// What the API does with a program without running it.

import type { CompileOptions as CompilerOptions } from "../../compiler/index.ts";
import { disassemble as describeChunk, encode, type Chunk } from "../../decoder/index.ts";
import { readProgram, readSource } from "../program.ts";
import { asLoadError } from "./error.ts";
import { stringToBytes } from "./strings.ts";
import type { CompileOptions, Program } from "./types.ts";

/** @internal */
export const DEFAULT_NAME = "script";

/** @internal */
export function chunkOf(program: Program, name: string, options: CompilerOptions): Chunk {
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
  try {
    if (typeof program === "string") return readSource(stringToBytes(program), options);
    if (program instanceof Uint8Array) return readProgram(program, options);
  } catch (error) {
    throw asLoadError(error, name);
  }
  throw new TypeError("a program must be a string of source, or a Uint8Array");
}

function chunkFor(program: Program, options: CompileOptions): Chunk {
  const { name = DEFAULT_NAME, optimizationLevel, debugLevel } = options;
  return chunkOf(program, name, { optimizationLevel, debugLevel });
}

/**
 * Compiles source to bytecode, which any VM can run.
 *
 * @throws {LuauError} of the kind `"syntax"`.
 */
export function compile(source: Program, options: CompileOptions = {}): Uint8Array {
  return encode(chunkFor(source, options));
}

/** A listing of the program's bytecode, for people to read. */
export function disassemble(program: Program, options: CompileOptions = {}): string {
  return describeChunk(chunkFor(program, options));
}
