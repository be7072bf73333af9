import type { Compiler } from "../compiler.ts";
import type { CodeCache } from "../link/code-cache.ts";
import type { Backlog } from "../stored/backlog.ts";
import type { CodeStore } from "../stored/code-store.ts";

export type JitMode = "off" | "flagged" | "all";

export const DEFAULT_THRESHOLD = 1000;
/** The most heat that a proto can have. */
export const NEVER_HOT = 2 ** 31 - 1;

export interface JitOptions {
  readonly mode: JitMode;
  /** Calls plus back edges before a proto is compiled. */
  readonly threshold?: number;
  readonly compiler?: Compiler;
  /** For VMs of one mode and compiler to share. By default each has its own. */
  readonly cache?: CodeCache;
  /** Where code outlives the process, and where the rest is ordered when the VM ends. */
  readonly store?: CodeStore | undefined;
  readonly backlog?: Backlog | undefined;
  /** For a VM that a program is to be built from. */
  readonly isTraining?: boolean | undefined;
  /** For a host with ticks to keep: the work on its thread comes in small pieces, and apart. */
  readonly isPaced?: boolean;
  readonly dumpIr?: (text: string) => void;
  readonly dumpWat?: (text: string) => void;
  /** For tests: check the IR after each pass, and throw on a fault in the JIT. */
  readonly verifies?: boolean;
}
