// Between a VM and the debugger, which is a script of its own (`src/debug`).

import { compileNamed, decodeSourceFile } from "../compiler/index.ts";
import { namesOf } from "./loading/names.ts";
import type { LoadedChunk } from "./loading/protos.ts";
import { sourceOf, type Levels } from "./loading/source.ts";

/** What a machine tells it. */
export interface Debugger {
  /** The top frame is about to run an instruction that has a trap. Gives the form under it. */
  onTrap(): number;
  /** The pending error has come to the driver of the frames above `floor`, while `State.isDebugged`. */
  onError(floor: number): void;
  /** Takes a client's requests. It may come in the middle of a builtin, where nothing must run or be collected. */
  poll(): void;
  onLoad(load: LoadedChunk): void;
  /** Runs an action that copies the VM or replaces its state, with nothing of the debugger's in it. */
  standAside<Result>(action: () => Result): Result;
}

/** What its script must get from the library, since a copy of its own would have another state. */
export const DEBUGGER_TOOLS = {
  compile: (source: Uint8Array, levels: Levels) => compileNamed(decodeSourceFile(source), levels),
  namesOf,
  sourceOf,
};
