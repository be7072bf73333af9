import type { Address } from "../bridge/core.ts";
import type { LoadedChunk } from "./loading/protos.ts";

/** What a machine tells a debugger, which is a script of its own: see `debug/target.ts`. */
export interface Debugger {
  /** The top frame is about to run an instruction that has a trap. Gives the form under it. */
  onTrap(instruction: Address): number;
  /** The pending error has come to the driver of the frames above `floor`, while `State.isDebugged`. */
  onError(floor: number): void;
  /** Like `Host.onSlice`. */
  onSlice(): void;
  onLoad(load: LoadedChunk): void;
  /** Runs an action that copies the VM or replaces its state, with nothing of the debugger's in it. */
  standAside<Result>(action: () => Result): Result;
}
