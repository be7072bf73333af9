import type { Address } from "../bridge/core.ts";
import type { System } from "./system.ts";

/** What a machine asks of whatever runs it. */
export interface Host extends System {
  /** Called at least every `FUEL_PER_SLICE` calls and back edges, however long a script runs. */
  onSlice(): void;
  /** Called in the middle of a long operation, while `State.isTimed`. It must not use the heap. */
  onLongWork(): void;
  /** Called when `runForHost` fails, while the frames are still there. */
  onFailure(): void;
  /** Called when a task has failed, with the error pending. */
  onTaskFailure(thread: Address): void;
  /** Goes on with the host function that called `park`. */
  onWake(): number;
  /** See `guardCore`. */
  onCrash(cause: unknown): Error;
}
