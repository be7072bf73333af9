// The edges between the parts of a large unit (`bytecode/parts.ts`). All that they carry is in the stack.

import { Status } from "../../../../abi/tags.ts";
import type { Builder } from "../builder/builder.ts";

export function leavesPart({ parts, part, scope }: Builder, pc: number): boolean {
  return !!parts && !scope.caller && (parts.partAt(pc) !== part || parts.isSplitHeader(pc));
}

/** Ends the current path with a tail call of the part that has `pc`. */
export function transfer(b: Builder, pc: number): void {
  const parts = b.parts!;
  b.flush();
  if (parts.isSplitHeader(pc)) interruptIfDue(b);
  const part = parts.partAt(pc);
  parts.reached.add(part);
  b.returnWith(b.call("part", "i32", "everything", [b.i32(part), b.i32(pc)]));
  b.abandon();
}

/** What the back edge of a loop in the IR does. */
function interruptIfDue(b: Builder): void {
  b.when(b.op("i32.lt_s", b.immediate("charge", "i32", 0), 0), () => {
    b.pushFrames();
    const status = b.callCore("interruptCompiledLoop", "everything", 0, Number(b.graph.isLoop));
    b.returnIf(b.op("i32.ne", status, Status.Stay), () => status);
  });
}
