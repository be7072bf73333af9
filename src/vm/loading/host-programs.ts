// What the host gives a VM to run, as a chunk.

import {
  CompileError,
  decodeSourceFile,
  renderSourceLine,
  type CompileOptions,
} from "../../compiler/index.ts";
import { BytecodeError, EmbeddedCompileError, isBytes, type Chunk } from "../../decoder/index.ts";
import { BuiltFileError, looksLikeWasm, type ModuleListing } from "../../jit/stored/built-file.ts";
import type { CodeStore } from "../../jit/stored/code-store.ts";
import { BuiltProgram } from "../built/program.ts";
import { LuauError } from "../error.ts";
import type { AsyncModuleResolver, ModuleResolver, ModuleSource, Program } from "../types.ts";
import { bytesOf, ChunkCache } from "./chunk-cache.ts";
import { readProgram, readSource } from "./program.ts";

/** The host's programs and modules are kept up to this many bytes of them. */
const CAPACITY = 8_000_000;
const programs = new ChunkCache(CAPACITY);
/** A store has chunks of its own, since their code goes with them. */
const storedPrograms = new WeakMap<CodeStore, ChunkCache>();

/** @throws {LuauError} */
export function chunkOf(
  program: Program,
  name: string,
  options: CompileOptions,
  store?: CodeStore,
): Chunk {
  checkName(name);
  checkProgram(program);
  if (store && !storedPrograms.has(store))
    storedPrograms.set(store, new ChunkCache(CAPACITY, store));
  try {
    return (store ? storedPrograms.get(store)! : programs).chunkOf(program, options, read);
  } catch (error) {
    throw asLoadError(error, name, program);
  }
}

/** @throws {LuauError} */
export function builtProgramOf(module: WebAssembly.Module, name: string): BuiltProgram {
  checkName(name);
  try {
    return BuiltProgram.of(module);
  } catch (error) {
    throw asLoadError(error, name, "");
  }
}

/** @throws {LuauError} */
export function builtChunkOf(program: BuiltProgram, listing: ModuleListing): Chunk {
  try {
    return program.chunkOf(listing);
  } catch (error) {
    throw asLoadError(error, listing.name, "");
  }
}

function checkName(name: unknown): void {
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
}

export function checkProgram(program: unknown): void {
  if (typeof program === "string" || isBytes(program)) return;
  throw new TypeError("a program must be a string of source, or a Uint8Array");
}

/** Whether a resolver has answered with a promise. */
export function isPending(
  answer: ReturnType<AsyncModuleResolver>,
): answer is PromiseLike<ReturnType<ModuleResolver>> {
  return typeof (answer as PromiseLike<unknown> | undefined)?.then === "function";
}

/** What a resolver has answered, in its full form. */
export function moduleSourceOf(
  answer: ReturnType<ModuleResolver>,
  request: string,
): ModuleSource | undefined {
  if (answer === undefined || answer === null) return undefined;
  if (typeof answer === "string" || isBytes(answer)) {
    return { name: request, source: answer };
  }
  if (typeof answer.name === "string") return answer;
  throw new TypeError("resolveModule must return { name, source } or a program");
}

/** Tells the module from all others. */
export function idOf({ name, id }: ModuleSource): string {
  return typeof id === "string" ? id : name;
}

/** The `LuauError` for what compiling or decoding `program` threw. Anything else is left as it is. */
export function asLoadError(error: unknown, file: string, program: Program): unknown {
  if (error instanceof CompileError) {
    const { line, column, message, isIncomplete } = error;
    const details = { file, line, column, isIncomplete, excerpt: excerptOf(program, error) };
    return new LuauError("syntax", `${file}:${line}: ${message}`, details);
  }
  if (error instanceof EmbeddedCompileError) {
    const line = Number(/^:(\d+):/.exec(error.message)?.[1]) || undefined;
    return new LuauError("syntax", file + error.message, { file, line });
  }
  if (error instanceof BytecodeError || error instanceof BuiltFileError) {
    return new LuauError("bytecode", `${file}: ${error.message}`, { file });
  }
  return error;
}

function read(program: Program, options: CompileOptions): Chunk {
  if (typeof program === "string") return readSource(bytesOf(program), options);
  if (!looksLikeWasm(program)) return readProgram(program, options);
  throw new BuiltFileError(
    "this is WebAssembly, not source or bytecode; a built program runs only as a WebAssembly.Module, or from a file named *.wasm",
  );
}

function excerptOf(program: Program, error: CompileError): string | undefined {
  try {
    return renderSourceLine(decodeSourceFile(bytesOf(program)), error);
  } catch {
    // The fault is in the file's encoding, so there is no line to show.
    return undefined;
  }
}
