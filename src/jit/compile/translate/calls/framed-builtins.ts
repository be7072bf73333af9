// Builtins that are little more than a frame for the driver to find, which compiled code pushes itself.

import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MAX_INLINE_DEPTH } from "../../../../abi/limits.ts";
import { Intrinsic, Protection, Status, ThreadStatus } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { fieldOf } from "../objects/objects.ts";
import { callThrough, callValue } from "./real-calls.ts";
import type { Wanted } from "../builder/scope.ts";
import { boolean, storeValue } from "../builder/values.ts";

type Translation = (b: Builder, register: number, argumentCount: number, wanted: Wanted) => void;

export function framedBuiltin(
  b: Builder,
  id: number,
  argumentCount: number,
): Translation | undefined {
  if (b.scope.depth >= MAX_INLINE_DEPTH || !b.maySpeculate(Speculation.InlineBuiltin))
    return undefined;
  if (id === Intrinsic.ProtectedCall && argumentCount > 0) return protectedCall;
  return id === Intrinsic.Yield && b.scope.nesting === 0 ? yieldArguments : undefined;
}

/** Pushes the frame of the builtin in `slot`. */
function pushFrame(b: Builder, slot: Node, protection: Protection): [frame: Node, base: Node] {
  const frame = b.offset(b.frame(), SIZE_OF.Frame);
  const base = b.offset(slot, SIZE_OF.Value);
  b.inlineDepth = Math.max(b.inlineDepth, b.scope.depth + 1);
  b.set(Layout.Frame.base, frame, base);
  b.set(Layout.Frame.protection, frame, protection);
  b.setState(Layout.State.frame, frame);
  return [frame, base];
}

function protectedCall(b: Builder, register: number, argumentCount: number, wanted: Wanted): void {
  const value = b.read(register + 1);
  callThrough(b, register, wanted, (slot) => {
    const [, callee] = pushFrame(b, slot, Protection.Catch);
    const count = callValue(b, value, callee, b.i32(argumentCount - 1));
    const succeed = (): Node => {
      storeValue(b, Alias.stack, b.slotAddress(-1), 0, boolean(b.i32(1)));
      b.setState(Layout.State.frame, b.offset(b.frame(), -SIZE_OF.Frame));
      return b.op("i32.add", count, 1);
    };
    return b.choose(b.op("i32.le_s", 0, count), succeed, () => count);
  });
}

/** Nothing after this is compiled: a resume comes back to the interpreter, or to a resumption's unit. */
function yieldArguments(b: Builder, register: number, argumentCount: number, wanted: Wanted): void {
  const thread = b.getState(Layout.State.thread);
  b.speculation = Speculation.InlineBuiltin;
  b.check(
    b.op("i32.eq", b.getState(Layout.State.nesting), b.get(Layout.Thread.yieldableNesting, thread)),
  );
  callThrough(b, register, wanted, (slot) => {
    const [frame, base] = pushFrame(b, slot, Protection.None);
    b.set(Layout.Frame.count, frame, argumentCount);
    b.setState(Layout.State.top, b.offset(base, argumentCount * SIZE_OF.Value));
    b.set(Layout.Thread.status, thread, ThreadStatus.Yielded);
    b.set(Layout.Thread.yieldingProto, thread, fieldOf(b, Layout.Closure.code, b.scope.closure));
    return b.i32(Status.Unwound);
  });
}
