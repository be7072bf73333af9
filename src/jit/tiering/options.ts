import type { Compiler } from "../compiler.ts";
import type { CodeCache } from "../link/code-cache.ts";
import type { JitMode } from "./units.ts";

export const DEFAULT_THRESHOLD = 1000;

export interface JitOptions {
  readonly mode: JitMode;
  /** Calls plus back edges before a proto is compiled. */
  readonly threshold?: number;
  readonly compiler?: Compiler;
  /** For VMs of one mode and compiler to share. By default each has its own. */
  readonly cache?: CodeCache;
  /** For a host with ticks to keep: the work on its thread comes in small pieces, and apart. */
  readonly isPaced?: boolean;
  readonly dumpIr?: (text: string) => void;
  readonly dumpWat?: (text: string) => void;
  /** For tests: check the IR after each pass, and throw on a fault in the JIT. */
  readonly verifies?: boolean;
}
