import { type Chunk, encode } from "../decoder/index.ts";
import { Facts } from "./analysis/facts.ts";
import { findCommutable } from "./analysis/find-commutable.ts";
import { foldConstants } from "./analysis/fold-constants.ts";
import { predictTableSizes } from "./analysis/predict-table-sizes.ts";
import { surveyProgram } from "./analysis/survey.ts";
import { generateChunk } from "./codegen/chunk.ts";
import { CompileError } from "./error.ts";
import { type CompileOptions, resolveSettings } from "./options.ts";
import { parse } from "./syntax/parse.ts";
import { Source } from "./syntax/source.ts";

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
export function compileChunk(text: Uint8Array | string, options: CompileOptions = {}): Chunk {
  const source = new Source(text, options.onProgress);
  try {
    return runPasses(source, options);
  } catch (error) {
    // The nesting limits fit a default stack, but the caller may have used much of it already.
    if (!isStackOverflow(error)) throw error;
    const message = "Exceeded allowed recursion depth; simplify your code to make it compile";
    throw source.error("compile", 0, message);
  }
}

function runPasses(source: Source, options: CompileOptions): Chunk {
  const { main, directives } = parse(source);
  const survey = surveyProgram(main);
  const settings = resolveSettings(options, directives, survey.hasNativeFunction);
  const { optimizationLevel } = settings;

  const facts = new Facts(survey, settings);
  if (optimizationLevel >= 1) foldConstants(main.body, facts);
  const tableSizes = optimizationLevel >= 1 ? predictTableSizes(main.body) : undefined;
  const commutable = optimizationLevel >= 2 ? findCommutable(main.body, facts) : undefined;

  return generateChunk({ source, settings, survey, facts, tableSizes, commutable });
}

/** Engines agree on neither the class nor the words. */
export function isStackOverflow(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof CompileError) return false;
  return /call stack|too much recursion|stack overflow/i.test(error.message);
}
