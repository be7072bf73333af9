// What the API does with a program without running it.

import type { CompileOptions as CompilerOptions } from "../compiler/index.ts";
import { disassemble as describeChunk, encode, type Chunk } from "../decoder/index.ts";
import { ChunkCache } from "../vm/loading/chunk-cache.ts";
import { readProgram, readSource } from "../vm/loading/program.ts";
import { asLoadError } from "../vm/calls/error.ts";
import { stringToBytes } from "../vm/values/strings.ts";
import type { CompileOptions, Program } from "./types.ts";

/** @internal */
export const DEFAULT_NAME = "script";

/** The host's programs and modules, up to this many bytes of them. */
const programs = new ChunkCache(8_000_000);

function read(program: Program, options: CompilerOptions): Chunk {
  if (typeof program === "string") return readSource(stringToBytes(program), options);
  return readProgram(program, options);
}

/** @internal */
export function chunkOf(program: Program, name: string, options: CompilerOptions): Chunk {
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
  if (typeof program !== "string" && !(program instanceof Uint8Array)) {
    throw new TypeError("a program must be a string of source, or a Uint8Array");
  }
  try {
    return programs.chunkOf(program, options, read);
  } catch (error) {
    throw asLoadError(error, name);
  }
}

function chunkFor(program: Program, options: CompileOptions): Chunk {
  const { name = DEFAULT_NAME, optimizationLevel, debugLevel } = options;
  return chunkOf(program, name, { optimizationLevel, debugLevel });
}

/**
 * Compiles source to bytecode, which any VM can run.
 *
 * @throws {LuauError} of the kind `"syntax"`, or `"bytecode"` if the result is too large.
 */
export function compile(source: Program, options: CompileOptions = {}): Uint8Array {
  const chunk = chunkFor(source, options);
  try {
    return encode(chunk);
  } catch (error) {
    throw asLoadError(error, options.name ?? DEFAULT_NAME);
  }
}

/** A listing of the program's bytecode, for people to read. */
export function disassemble(program: Program, options: CompileOptions = {}): string {
  return describeChunk(chunkFor(program, options));
}
