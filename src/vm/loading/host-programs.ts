// What the host gives a VM to run, as a chunk.

import {
  CompileError,
  decodeSourceFile,
  renderSourceLine,
  type CompileOptions,
} from "../../compiler/index.ts";
import { BytecodeError, EmbeddedCompileError, type Chunk } from "../../decoder/index.ts";
import { LuauError } from "../error.ts";
import type { ModuleResolver, ModuleSource, Program } from "../types.ts";
import { stringToBytes } from "../values/strings.ts";
import { ChunkCache } from "./chunk-cache.ts";
import { readProgram, readSource } from "./program.ts";

/** The host's programs and modules, up to this many bytes of them. */
const programs = new ChunkCache(8_000_000);

/** @throws {LuauError} */
export function chunkOf(program: Program, name: string, options: CompileOptions): Chunk {
  if (typeof name !== "string") throw new TypeError("a program's name must be a string");
  checkProgram(program);
  try {
    return programs.chunkOf(program, options, read);
  } catch (error) {
    throw asLoadError(error, name, program);
  }
}

export function checkProgram(program: unknown): void {
  if (typeof program === "string" || program instanceof Uint8Array) return;
  throw new TypeError("a program must be a string of source, or a Uint8Array");
}

export function bytesOf(program: Program): Uint8Array {
  return typeof program === "string" ? stringToBytes(program) : program;
}

/** What a resolver has answered, in its full form. */
export function moduleSourceOf(
  answer: ReturnType<ModuleResolver>,
  request: string,
): ModuleSource | undefined {
  if (answer === undefined || answer === null) return undefined;
  if (typeof answer === "string" || answer instanceof Uint8Array) {
    return { name: request, source: answer };
  }
  if (typeof answer.name === "string") return answer;
  throw new TypeError("resolveModule must return { name, source } or a program, and at once");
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
  if (error instanceof BytecodeError) {
    return new LuauError("bytecode", `${file}: ${error.message}`, { file });
  }
  return error;
}

function read(program: Program, options: CompileOptions): Chunk {
  return (typeof program === "string" ? readSource : readProgram)(bytesOf(program), options);
}

function excerptOf(program: Program, error: CompileError): string | undefined {
  try {
    return renderSourceLine(decodeSourceFile(bytesOf(program)), error);
  } catch {
    // The fault is in the file's encoding, so there is no line to show.
    return undefined;
  }
}
