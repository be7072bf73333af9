import { type Chunk, chunkOfImage, encode } from "../decoder/index.ts";
import { CompileError, FILE_START } from "./error.ts";
import { type FrontEnd, withFrontEnd } from "./host/front-end.ts";
import { generateNamed, type NamedChunk } from "./notes.ts";
import { type CompileOptions, resolveSettings } from "./options.ts";

/**
 * Compiles Luau to the bytes of a bytecode file. A string is encoded as UTF-8; bytes are taken as
 * they are, so pass the contents of a file through `decodeSourceFile` first.
 *
 * @throws {CompileError} at the first fault in the program.
 */
export function compile(source: Uint8Array | string, options?: CompileOptions): Uint8Array {
  return encode(compileChunk(source, options));
}

/** Like `compile`, but gives the bytecode as it would be after decoding. */
export function compileChunk(source: Uint8Array | string, options: CompileOptions = {}): Chunk {
  return withCompiler(options, (frontEnd) => runPasses(frontEnd, source, options));
}

/** The same chunk as `compileChunk` gives, with the names of its variables beside it. */
export function compileNamed(
  source: Uint8Array | string,
  options: CompileOptions,
  isBrief = false,
): NamedChunk {
  return withCompiler(options, (frontEnd) => {
    const { main, notes } = frontEnd.parseWithNotes(source);
    return generateNamed(frontEnd, main, notes, options, isBrief);
  });
}

export function withCompiler<Result>(
  { onProgress }: CompileOptions,
  use: (frontEnd: FrontEnd) => Result,
): Result {
  try {
    return withFrontEnd(onProgress, use);
  } catch (error) {
    // The nesting limits fit a default stack, but the caller may have used much of it already.
    if (!isStackOverflow(error)) throw error;
    const message = "Exceeded allowed recursion depth; simplify your code to make it compile";
    throw new CompileError("compile", message, FILE_START);
  }
}

function runPasses(
  frontEnd: FrontEnd,
  source: Uint8Array | string,
  options: CompileOptions,
): Chunk {
  const main = frontEnd.parse(source);
  frontEnd.setNames(options);
  return chunkOfImage(frontEnd.generate(main, resolveSettings(options, frontEnd.directives)));
}

/** Engines agree on neither the class nor the words. */
export function isStackOverflow(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof CompileError) return false;
  // No regular expression: V8 ends the process if the stack runs out while it compiles one.
  const message = error.message.toLowerCase();
  return ["call stack", "too much recursion", "stack overflow"].some((words) =>
    message.includes(words),
  );
}
