// Calls that go through the callee's entry, and so give it a frame.

import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { countWanted, type Wanted } from "../builder/scope.ts";
import { asAny, hasTag, knownTag, type Value } from "../builder/values.ts";

const PADDING_WRITES = [Alias.stack, Alias.cell];

/** Calls whatever is in the register, through its entry. */
export function callUnknown(
  b: Builder,
  register: number,
  argumentCount: Node,
  wanted: Wanted,
): void {
  const value = b.read(register);
  callThrough(b, register, wanted, (callee) => callValue(b, value, callee, argumentCount));
}

export function callValue(b: Builder, value: Value, callee: Node, argumentCount: Node): Node {
  const throughEntry = (): Node => {
    const closure = b.op("i32.wrap", asAny(b, value).payload);
    const code = b.get(
      Layout.Closure.code,
      closure,
      value.kind === "object" ? value.proof : b.block.anchor,
    );
    return b.call("indirect", "i32", "everything", [
      b.get(Layout.Code.entry, code),
      callee,
      argumentCount,
    ]);
  };
  if (knownTag(value) === Tag.Function) return throughEntry();
  return b.choose(hasTag(b, value, Tag.Function), throughEntry, () =>
    b.callCore("callThroughMetamethod", "everything", callee, argumentCount),
  );
}

/** A real call: the callee gets a frame, and may unwind. The results are left in the stack. */
export function callThrough(
  b: Builder,
  register: number,
  wanted: Wanted,
  call: (callee: Node) => Node,
): void {
  const slot = b.slotOf(register);
  b.flush();
  const callee = b.slotAddress(slot);
  b.pushFrames();
  const count = call(callee);
  b.forgetFrom(slot);
  adjustResults(b, register, wanted, count);
  b.leaveIfInvalidated("leaveAfterCall", () => count);
  b.popFrames();
  if (wanted === "all") storeTop(b, slot, count);
}

/** Makes the `count` results of a real call as many as are wanted, or passes a status on. */
export function adjustResults(b: Builder, register: number, wanted: Wanted, count: Node): void {
  const slot = b.slotOf(register);
  // An inlined function pads the results that it passes on, which may be more than its registers.
  b.slotCount = Math.max(b.slotCount, slot + (countWanted(wanted) ?? 0));
  if (typeof wanted === "object") {
    b.either(
      b.op("i32.ne", count, wanted.exactly),
      () => leaveWithResults(b, slot, count),
      () => undefined,
      true,
    );
  } else if (wanted === "all" || wanted === 0) {
    passOnStatus(b, count);
  } else {
    b.when(b.op("i32.lt_s", count, wanted), () => {
      passOnStatus(b, count);
      b.callCore("padResults", PADDING_WRITES, register, count, wanted);
    });
  }
}

/** A negative count is a status, which each caller returns in turn. */
function passOnStatus(b: Builder, count: Node): void {
  b.returnIf(b.op("i32.lt_s", count, 0), () => count);
}

export function storeTop(b: Builder, slot: number, count: Node): void {
  const bytes = b.op("i32.shl", count, Math.log2(SIZE_OF.Value));
  b.setState(Layout.State.top, b.offset(b.slotAddress(slot), bytes));
}

/** For a call that has not given as many results as it was to. */
function leaveWithResults(b: Builder, slot: number, count: Node): void {
  passOnStatus(b, count);
  const origin = { ...b.origin(), speculation: Speculation.ResultCount };
  b.popFrames();
  storeTop(b, slot, count);
  b.moveTo(b.scope.analysis.instructionAt(b.scope.pc).next);
  b.state.openResults = { start: slot, end: undefined };
  b.exit(origin);
}
