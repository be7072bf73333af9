// What the API does with a program without running it.

import {
  disassemble as describeChunk,
  encode,
  isBytes,
  looksLikeBytecode,
  type Chunk,
} from "../decoder/index.ts";
import { asLoadError, chunkOf } from "../vm/loading/host-programs.ts";
import type { Program } from "../vm/types.ts";
import type { CompileOptions } from "./types.ts";

/** @internal */
export const DEFAULT_NAME = "script";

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
    throw asLoadError(error, options.name ?? DEFAULT_NAME, source);
  }
}

/** A listing of the program's bytecode, for people to read. */
export function disassemble(program: Program, options: CompileOptions = {}): string {
  return describeChunk(chunkFor(program, options));
}

/** Whether a VM would take the program for bytecode. It says nothing of whether that is valid. */
export function isBytecode(program: Program): boolean {
  return isBytes(program) && looksLikeBytecode(program);
}
