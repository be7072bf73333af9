// A metamethod runs in a nested call, which no frame of compiled code can stand for. So one is inlined
// only if it never needs a frame: all its guards leave by the snapshot from before the instruction, and
// the interpreter then runs the whole of it. That suits the usual kind, which computes a new object.

import { Layout } from "../../../../generated/layout.ts";
import { NO_FIELD, Tag } from "../../../../abi/tags.ts";
import { fieldAlias } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { mark } from "../builder/marks.ts";
import { canInline, inlineCall } from "./inlining.ts";
import { fieldOf } from "../objects/objects.ts";
import { loadValue, type ObjectValue, type Value } from "../builder/values.ts";

/** Metamethods are not counted, so they are taken to be as busy as a call in a loop. */
const ASSUMED_FREQUENCY = 3;

/** Thrown to give up on a metamethod. It is no `Error`, since taking a stack trace is slow. */
const NEEDS_FRAME = Symbol("needs a frame");

function giveUp(): never {
  throw NEEDS_FRAME;
}

/**
 * Inlines the one metamethod that the instruction has called, with its result going to `target`.
 * `findOwner` gives the table or record whose metatable has it. Returns false, having done nothing, if it cannot.
 */
export function inlineMetamethod(
  b: Builder,
  target: number,
  findOwner: () => ObjectValue,
  readOperands: () => Value[],
): boolean {
  const { scope } = b;
  const { targets: [called, ...otherTargets] = [], metatables: [known, ...otherShapes] = [] } =
    b.site;
  const callee = scope.profile.proto.registerCount;
  if (
    called?.proto === undefined ||
    !known ||
    known.offset === NO_FIELD ||
    otherTargets.length + otherShapes.length > 0
  )
    return false;
  if (
    !b.maySpeculate() ||
    b.state.openResults ||
    !canInline(b, called.proto, callee, ASSUMED_FREQUENCY)
  )
    return false;

  const { proto, code } = called;
  const inline = (): void => {
    const metatable = fieldOf(b, Layout.Table.metatable, findOwner());
    const anchor = b.check(
      b.op("i32.eq", b.get(Layout.Table.shape, metatable), b.link(known.shape)),
    );
    const handler = loadValue(
      b,
      fieldAlias(known.key),
      b.get(Layout.Table.storage, metatable),
      known.offset,
      anchor,
    );
    const closure = b.expectObject(handler, Tag.Function);
    const proof = b.check(b.op("i32.eq", fieldOf(b, Layout.Closure.code, closure), b.link(code)));
    if (!b.isReachable) return;

    const operands = readOperands();
    const outer = b.onFrameNeeded;
    [closure, ...operands].forEach((value, index) => b.writeSlot(b.slotOf(callee + index), value));
    b.onFrameNeeded = giveUp;
    inlineCall(b, proto, { ...closure, proof }, callee, operands.length, 1, ASSUMED_FREQUENCY);
    b.onFrameNeeded = outer;
    const result = b.readSlot(b.slotOf(callee));
    b.forgetFrom(b.slotOf(callee));
    b.write(target, result);
  };
  // Within another metamethod, it is the outermost that has to be given up.
  if (b.onFrameNeeded) return (inline(), true);
  const goBack = mark(b);
  try {
    return (inline(), true);
  } catch (thrown) {
    if (thrown !== NEEDS_FRAME) throw thrown;
    goBack();
    return false;
  }
}
