// A chunk remembers what it was compiled from, so that the names of its variables need not be kept until a
// debugger or a reload asks for them.

import { decodeSourceFile, type CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { haveSameItems } from "../bytes.ts";
import { stringToBytes } from "../values/strings.ts";

export type Levels = Pick<
  CompileOptions,
  "optimizationLevel" | "debugLevel" | "isDebuggable" | "hasCounters" | "hasMutableLibraries"
>;

/** It never changes and leads to no VM. */
export class Source {
  readonly levels: Levels;
  /** Of the program, in bytes or characters. */
  readonly size: number;
  #program: string | Uint8Array;
  #isDecoded = false;

  /** `program` is as it was given to be compiled, and nothing else may change it. */
  constructor(program: string | Uint8Array, levels: Levels) {
    this.levels = levels;
    this.size = program.length;
    this.#program = program;
  }

  /** The text as the compiler has seen it. @throws {CompileError} if a file of it would be refused. */
  get bytes(): Uint8Array {
    if (!this.#isDecoded) {
      const program = this.#program;
      this.#program = decodeSourceFile(
        typeof program === "string" ? stringToBytes(program) : program,
      );
      this.#isDecoded = true;
    }
    return this.#program as Uint8Array;
  }
}

/** Bytecode has no text to differ in. */
export function haveSameText(one: Source | undefined, other: Source | undefined): boolean {
  return one === other || (!!one && !!other && haveSameItems(one.bytes, other.bytes));
}

/** A `WeakMap` would cost a small `loadstring` a tenth of its time. */
const SOURCE = Symbol("source");
type WithSource = Chunk & { [SOURCE]?: Source };

/** Undefined for bytecode and for a built program. */
export function sourceOf(chunk: WithSource): Source | undefined {
  return chunk[SOURCE];
}

export function setSource(chunk: WithSource, source: Source): void {
  Object.defineProperty(chunk, SOURCE, { value: source, writable: true });
}
