import { compileChunk, decodeSourceFile, type CompileOptions } from "../../compiler/index.ts";
import { decode, looksLikeBytecode, type Chunk } from "../../decoder/index.ts";

/**
 * The chunk in a file of source or of bytecode.
 *
 * @throws {CompileError | BytecodeError | EmbeddedCompileError}
 */
export function readProgram(file: Uint8Array, options?: CompileOptions): Chunk {
  return looksLikeBytecode(file) ? decode(file) : readSource(file, options);
}

/** @throws {CompileError} */
export function readSource(file: Uint8Array, options?: CompileOptions): Chunk {
  return compileChunk(decodeSourceFile(file), options);
}
