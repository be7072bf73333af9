// A frame's registers keep values that nothing will read again: those of calls that have returned, of variables that
// have had their last use, and any that compiled code has not troubled to overwrite. They must not hinder a save.

import { LOOP_CONTROL_REGISTERS, Protection, Tag, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { isCall, Op, type Instruction } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { analysisOf, Need } from "../../jit/compile/translate/bytecode/analysis.ts";
import type { Machine } from "../machine.ts";

/** No script can tell, but by what its weak tables lose. */
export function clearDeadRegisters({ heap, protos }: Machine, thread: Address): void {
  const status = heap.get(Layout.Thread.status, thread);
  if (status !== ThreadStatus.Yielded && status !== ThreadStatus.Parked) return;
  const shared = new Set<Address>();
  let cell = heap.get(Layout.Thread.openCells, thread);
  for (; cell !== 0; cell = heap.get(Layout.Cell.nextOpen, cell))
    shared.add(heap.get(Layout.Cell.location, cell));

  const [bottom, top] = [
    heap.get(Layout.Thread.frames, thread),
    heap.get(Layout.Thread.frame, thread),
  ];
  for (let frame = bottom + SIZE_OF.Frame; frame <= top; frame += SIZE_OF.Frame) {
    const base = heap.get(Layout.Frame.base, frame);
    const loaded = protos.get(heap.get(Layout.Closure.code, heap.objectOf(base - SIZE_OF.Value)));
    if (!loaded) {
      // The frames that have failed under a handler are saved without their values.
      if (heap.get(Layout.Frame.protection, frame) >= Protection.Handling)
        frame = bottom + heap.get(Layout.Frame.count, frame) * SIZE_OF.Frame;
      continue;
    }
    const offset =
      heap.get(Layout.Frame.pc, frame) - heap.get(Layout.Proto.instructions, loaded.address);
    const pc = offset / SIZE_OF.Instruction;
    const analysis = analysisOf(loaded.proto);
    const end =
      (frame < top ? firstInUseBy(analysis.instructionAt(pc)) : undefined) ??
      loaded.proto.registerCount;
    for (let register = 0, slot = base; register < end; register++, slot += SIZE_OF.Value) {
      if (analysis.needOf(pc, register) !== Need.Live && !shared.has(slot))
        heap.setValue(slot, Tag.Nil);
    }
  }
}

/** An instruction that is making a call has the registers from here up, for that call or for open results. */
function firstInUseBy(instruction: Instruction): number | undefined {
  const { op, a } = instruction;
  if (op === Op.ForEachLoop) return a + LOOP_CONTROL_REGISTERS;
  const mayFetch =
    op === Op.GetImport || op === Op.GetGlobal || op === Op.GetField || op === Op.NameCall;
  return mayFetch || isCall(instruction) ? a : undefined;
}
