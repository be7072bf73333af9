// The code that comes before a unit's body. It is made last, when the room that the body needs is known.

import type { Proto } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import type { Block, Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import { spreadOwnVarargs } from "../calls/varargs.ts";

/** Goes on if all the conditions hold, and otherwise returns what `fallback` gives. */
function requireAll(b: Builder, conditions: readonly (() => Node)[], fallback: () => Node): void {
  const failed = b.graph.newBlock(true);
  for (const condition of conditions) b.continueIf(condition(), failed);
  const { block } = b;
  b.block = failed;
  b.returnWith(fallback());
  b.block = block;
}

function hasRoom(b: Builder, frame: Node, slotsEnd: Node): (() => Node)[] {
  return [
    () =>
      b.op(
        "i32.lt_u",
        b.offset(frame, b.inlineDepth * SIZE_OF.Frame),
        b.getState(Layout.State.frameLimit),
      ),
    () => b.op("i32.le_u", slotsEnd, b.getState(Layout.State.stackLimit)),
  ];
}

/** A function's unit is the `entry` of its proto: it takes the callee's slot and the argument count. */
export function addFunctionEntry(
  b: Builder,
  { isVararg, parameterCount }: Proto,
  body: Block,
): void {
  const [callee, argumentCount] = parametersOf(b);
  const frame = b.offset(b.frame(), SIZE_OF.Frame);
  const fuel = b.op("i32.sub", b.getState(Layout.State.fuel), 1);
  const slots = 1 + b.slotCount + (isVararg ? 1 + parameterCount : 0);
  const start = isVararg ? b.offset(callee, b.op("i32.mul", argumentCount, SIZE_OF.Value)) : callee;
  requireAll(
    b,
    [() => b.op("i32.le_s", 0, fuel), ...hasRoom(b, frame, b.offset(start, slots * SIZE_OF.Value))],
    () => b.callCore("enterCompiledSlowly", "everything", callee, argumentCount, slots),
  );
  b.setState(Layout.State.fuel, fuel);

  const firstArgument = b.offset(callee, SIZE_OF.Value);
  if (parameterCount > 0) {
    b.when(b.op("i32.lt_s", argumentCount, parameterCount), () =>
      b.callCore("padArguments", [Alias.stack], firstArgument, argumentCount, parameterCount),
    );
  }
  const base = isVararg
    ? spreadOwnVarargs(b, callee, argumentCount, parameterCount, frame)
    : firstArgument;
  b.set(Layout.Frame.base, frame, base);
  b.setState(Layout.State.frame, frame);
  b.jumpTo(body);
}

/** On-stack replacement: a loop's unit takes over the top frame from the interpreter. */
export function addLoopEntry(b: Builder, body: Block): void {
  const room = hasRoom(b, b.frame(), b.slotAddress(b.slotCount));
  requireAll(b, room, () => b.callCore("makeRoomForLoop", "everything", b.slotCount));
  b.jumpTo(body);
}

/** A resumption takes the top frame's instruction, and how many results its call has given. */
export function addResumptionEntry(b: Builder, body: Block): void {
  const room = hasRoom(b, b.frame(), b.slotAddress(b.slotCount));
  requireAll(b, room, () =>
    b.callCore("resumeSlowly", "everything", ...parametersOf(b), b.slotCount),
  );
  b.jumpTo(body);
}

export function parametersOf({ graph }: Builder): [Node, Node] {
  return [graph.newLeaf("parameter", "i32", 0), graph.newLeaf("parameter", "i32", 1)];
}

/** A binary search for `selector` among `cases`, which are in order. `enter` ends the path of each. */
export function dispatch(
  b: Builder,
  selector: Node,
  cases: readonly number[],
  enter: (found: number) => void,
): void {
  if (cases.length === 1) return enter(cases[0]!);
  const half = cases.length >> 1;
  b.branch(
    b.op("i32.lt_u", selector, cases[half]!),
    () => dispatch(b, selector, cases.slice(0, half), enter),
    () => dispatch(b, selector, cases.slice(half), enter),
  );
}
