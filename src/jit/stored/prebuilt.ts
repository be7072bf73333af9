// The code that a built program brings for its chunks. It is all the code that they get: each function and
// loop has a version that cannot fail, and in front of that a speculative one if training reached it.

import type { Chunk } from "../../decoder/index.ts";
import type { JitMode } from "../tiering/options.ts";
import type { StoredOutcomes } from "./stored-code.ts";

/** What stands for a prebuilt version's generation. */
export enum PrebuiltVersion {
  Generic = 1,
  Speculative = 2,
}

export interface Prebuilt {
  /** That of the build, which holds in any VM whose JIT is on. */
  readonly mode: JitMode;
  /** Empty if another release made the code. */
  readonly outcomes: StoredOutcomes;
}

export const PREBUILT = new WeakMap<Chunk, Prebuilt>();
