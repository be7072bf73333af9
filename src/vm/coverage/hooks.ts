import type { LoadedChunk, RegisteredProto } from "../loading/protos.ts";

/** What a VM tells whoever is counting its lines. */
export interface CoverageHooks {
  /** For a chunk that has yet to run. Gives what has taken its place in the registry. */
  onLoad(load: LoadedChunk): LoadedChunk;
  /** For a proto whose instructions are about to go. */
  collect(loaded: RegisteredProto): void;
  /** Runs an action that replaces the VM's state. If it `withdraws`, the action finds no counters in any code. */
  standAside<Result>(action: () => Result, withdraws: boolean): Result;
}
