// An inlined function keeps its place in the stack, and gets a real frame whenever anything could
// notice: at its calls, slow paths and exits. So tracebacks and deoptimisation need nothing special.

import { MAX_COMPILED_FRAME_SLOTS, MAX_INLINE_DEPTH } from "../../heap/limits.ts";
import { MAX_INLINED_WORDS } from "../profile.ts";
import type { Builder } from "./builder.ts";
import { chainOf, depthOf, type Arrival, type Wanted } from "./scope.ts";
import { analysisOf, newScope, translateScope } from "./translate.ts";
import { NIL, type ObjectValue } from "./values.ts";

/** A function this small costs less inlined than called, so it is inlined anywhere. */
const SMALL_WORDS = 32;
/** Outside loops, the limit for others. */
const MEDIUM_WORDS = 72;
/** All that one unit inlines. Compile time grows faster than size, in the engine most of all. */
const INLINING_BUDGET = 500;
/** Room above a frame's registers, for the calls and results that reach beyond them. */
const FRAME_MARGIN = 256;

export function canInline(b: Builder, index: number, callee: number): boolean {
  const profile = b.request.protos[index]!;
  const { code, isVararg, registerCount } = profile.proto;
  const chain = chainOf(b.scope);
  const isInLoop = chain.some((scope) => scope.analysis.flow.loopOf(scope.block));
  const budget = code.length <= SMALL_WORDS ? 2 * INLINING_BUDGET : INLINING_BUDGET;
  return (
    profile.hasRun &&
    !isVararg &&
    code.length <= (isInLoop ? MAX_INLINED_WORDS : MEDIUM_WORDS) &&
    b.inlinedWords + code.length <= budget &&
    chain.length <= MAX_INLINE_DEPTH &&
    chain.filter((scope) => scope.index === index).length <= 1 &&
    b.slotOf(callee) + registerCount + FRAME_MARGIN < MAX_COMPILED_FRAME_SLOTS &&
    analysisOf(profile.proto).flow.isReducible
  );
}

export function inlineCall(
  b: Builder,
  index: number,
  closure: ObjectValue,
  callee: number,
  argumentCount: number,
  wanted: Wanted,
): void {
  const caller = b.scope;
  const { proto } = b.request.protos[index]!;
  const returns: Arrival[] = [];
  const base = b.slotOf(callee) + 1;
  b.forgetFrom(base + Math.min(argumentCount, proto.parameterCount));
  for (let parameter = argumentCount; parameter < proto.parameterCount; parameter++)
    b.writeSlot(base + parameter, NIL);
  b.state.openResults = undefined;
  b.state.steps++;

  b.scope = newScope(b, index, base, closure, { scope: caller, wanted, returns });
  b.inlinedWords += proto.code.length;
  b.inlineDepth = Math.max(b.inlineDepth, depthOf(b.scope));
  translateScope(b, 0);
  b.scope = caller;
  b.resume(returns);
}
