import type { Loop } from "../ir/control-flow.ts";
import { rootOf, type Block, type Flow } from "../ir/graph.ts";
import { INTERRUPT_WRITES, type Writes } from "../ir/memory.ts";

/** What one turn of a loop may overwrite, apart from the objects that it allocates itself. */
export function writesOf(loop: Loop<Block>, flow: Flow): Writes {
  const written = new Set(INTERRUPT_WRITES);
  for (const { nodes } of loop.members) {
    for (let index = 0; index < nodes.length; index++) {
      const { op, args, access, writes } = nodes[index]!;
      if (writes === "everything") return writes;
      writes?.forEach((alias) => written.add(alias));
      if (op !== "store") continue;
      const object = rootOf(args[0]!);
      if (object.op !== "allocate" || !flow.isInLoop(object.block!, loop))
        written.add(access!.alias);
    }
  }
  return [...written];
}
