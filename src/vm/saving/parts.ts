import type { AsyncCalls } from "../calls/async-call.ts";
import type { Calls } from "../calls/calls.ts";
import type { Classes } from "../classes/classes.ts";
import type { ClassHost } from "../classes/members.ts";
import type { Environments } from "../environments.ts";
import type { Libraries } from "../libraries.ts";
import type { Lines } from "../lines.ts";
import type { Sources } from "../loading/sources.ts";
import type { Machine } from "../machine.ts";
import type { Modules } from "../require/require.ts";
import type { HostNames } from "./host-names.ts";

/** The parts of a VM that have something to do with its saves. */
export interface Parts {
  readonly machine: Machine<ClassHost>;
  readonly calls: Calls;
  readonly asyncCalls: AsyncCalls;
  readonly libraries: Libraries;
  readonly environments: Environments;
  readonly sources: Sources;
  readonly modules: Modules;
  readonly classes: Classes;
  readonly lines: Lines;
  readonly hostNames: HostNames;
}

/** The tables that a VM keeps at one address. A restore replaces their contents. */
export function ownTablesOf({ environments }: Parts): number[] {
  return [environments.shared, environments.modulesOf(environments.shared)];
}

/** Runs a function of the host's at a moment when the heap is in no state to be used. */
export function withoutTheVm<Result>({ calls }: Parts, action: () => Result): Result {
  calls.barred = "the save and load of a class must not use the VM";
  try {
    return action();
  } finally {
    calls.barred = undefined;
  }
}
