import type { BuiltIn } from "../../vm/libraries.ts";

/** The library itself is in the core (`stdlib/task/task.ts`), since it switches threads. */
export const TASK: BuiltIn = {
  global: "task",
  request: "@lune/task",
  open: (machine) => machine.core.openTask(0),
};
