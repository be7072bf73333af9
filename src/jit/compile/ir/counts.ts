// Like steps, COVERAGE instructions are only noted as they are passed. They are counted where paths meet, before
// anything that may fail or call, and in exits. So they cost no snapshot, and keep no guard from moving.

import { CHAIN_COUNTER_SHIFT } from "../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import type { Emitter } from "./emitter.ts";
import type { Stretch } from "./graph.ts";
import { accessOf, newAccess } from "./memory.ts";

export function countStretches(emit: Emitter, stretches: readonly Stretch[]): void {
  for (let index = 0; index < stretches.length; index++) {
    const { instructions, after, last } = stretches[index]!;
    const { alias, offset, width } = accessOf(Layout.CoverageSite.operands);
    const add = (pc: number, amount: bigint): void => {
      const args = [instructions, emit.i64(amount << CHAIN_COUNTER_SHIFT)];
      const node = emit.graph.newNode("count", "none", args);
      node.access = newAccess(alias, pc * SIZE_OF.Instruction + offset, width);
      emit.append(node);
    };
    add(last, 1n);
    if (after !== undefined) add(after, -1n);
  }
}
