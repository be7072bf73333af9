import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import type { Chunk } from "../decoder/index.ts";
import type { Compiler } from "./compiler.ts";

export type JitMode = "off" | "flagged" | "all";

export interface JitOptions {
  readonly mode: JitMode;
  /** Calls plus back edges before a proto is compiled. */
  readonly threshold?: number;
  readonly compiler?: Compiler;
  readonly dumpIr?: (text: string) => void;
  readonly dumpWat?: (text: string) => void;
}

export interface JitStats {
  readonly compiledFunctions: number;
  readonly deoptimizations: number;
  readonly compileMs: number;
  /** Hot functions left in the interpreter. */
  readonly interpreted: readonly { name: string; chunk: string; line: number; reason: string }[];
}

export class Tiering {
  constructor(_heap: Heap, _options: JitOptions) {}
  register(_chunk: Chunk, _protos: readonly Address[]): void {}
  release(_proto: Address): void {}
  poll(): void {}
  reportHeat(_proto: Address, _loop: Address): void {}
  reportExit(_unit: number, _guard: number): void {}
  stats(): JitStats {
    return { compiledFunctions: 0, deoptimizations: 0, compileMs: 0, interpreted: [] };
  }
}
