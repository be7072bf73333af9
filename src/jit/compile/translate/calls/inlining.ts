// An inlined function keeps its place in the stack, and gets a real frame whenever anything could
// notice: at its calls, slow paths and exits. So tracebacks and deoptimisation need nothing special.

import { MAX_COMPILED_FRAME_SLOTS, MAX_INLINE_DEPTH } from "../../../../abi/limits.ts";
import { sizeWithoutCoverage } from "../../../../decoder/index.ts";
import { MAX_INLINED_WORDS, type ProtoProfile, type TargetProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import type { Arrival, Scope, Wanted } from "../builder/scope.ts";
import { stepIntoCall } from "../builder/steps.ts";
import { analysisOf } from "../bytecode/analysis.ts";
import { newScope, translateScope } from "../control/walk.ts";
import { spreadVarargs } from "./varargs.ts";
import { NIL, type ObjectValue } from "../builder/values.ts";

/**
 * The largest function to inline, in words of bytecode, by how often it runs for each run of the unit.
 * One that makes calls of its own gains less, since it needs its frame for each of them.
 */
const SIZE_LIMITS = [
  { frequency: 3, leaf: MAX_INLINED_WORDS, other: 100 },
  { frequency: 0.3, leaf: 90, other: 44 },
  { frequency: 0.02, leaf: 24, other: 0 },
] as const;
/** How many turns a loop counts for, at most, so that its rare branches still come out rare. */
const MAX_LOOP_FREQUENCY = 8;
/** All that one unit inlines. Compile time grows faster than size, in the engine most of all. */
const INLINING_BUDGET = 320;
/** A function this small costs less inlined than called, so it may go over the budget by as much again. */
const SMALL_WORDS = 24;
/** Room above a frame's registers, for its varargs and for the calls and results that reach beyond them. */
const FRAME_MARGIN = 256;
/** A call with more arguments than this is not inlined, which keeps varargs within that margin. */
export const MAX_INLINED_ARGUMENTS = 32;

interface CallSummary {
  /** The count of the target that was called most. */
  readonly busiest: number;
  /** Whether it has called nothing but builtins and shape tables. */
  readonly isLeaf: boolean;
}

const summaries = new WeakMap<ProtoProfile, CallSummary>();

function summaryOf(profile: ProtoProfile): CallSummary {
  if (!summaries.has(profile)) {
    const summary = { busiest: 0, isLeaf: true };
    const add = ({ count, builtin, schema }: TargetProfile): void => {
      summary.busiest = Math.max(summary.busiest, count);
      summary.isLeaf &&= builtin !== undefined || schema !== undefined;
    };
    profile.sites.forEach(
      ({ targets, handlers }) => (targets?.forEach(add), handlers?.forEach(add)),
    );
    summaries.set(profile, summary);
  }
  return summaries.get(profile)!;
}

/** How many of the scopes from this one out are of the proto. */
function activationsOf(proto: number, { index, caller }: Scope): number {
  return Number(index === proto) + (caller ? activationsOf(proto, caller.scope) : 0);
}

/** How often the current instruction calls the target, for each run of the unit. */
export function frequencyOf(
  { scope: { profile, frequency } }: Builder,
  { count }: TargetProfile,
): number {
  const { busiest } = summaryOf(profile);
  return (
    frequency *
    Math.min(count / Math.max(profile.callCount, 1), (MAX_LOOP_FREQUENCY * count) / busiest)
  );
}

export function canInline(b: Builder, index: number, callee: number, frequency: number): boolean {
  const profile = b.request.protos[index]!;
  const { code, registerCount } = profile.proto;
  const words = sizeWithoutCoverage(code);
  const limits = SIZE_LIMITS.find((row) => frequency >= row.frequency);
  const { isLeaf } = summaryOf(profile);
  const budget = words <= SMALL_WORDS ? 2 * INLINING_BUDGET : INLINING_BUDGET;
  return (
    profile.hasRun &&
    words <= (limits?.[isLeaf ? "leaf" : "other"] ?? 0) &&
    b.inlinedWords + words <= budget &&
    b.scope.depth < MAX_INLINE_DEPTH &&
    activationsOf(index, b.scope) <= 1 &&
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
  frequency: number,
  isNested = false,
): void {
  stepIntoCall(b);
  const caller = b.scope;
  const { proto } = b.request.protos[index]!;
  const returns: Arrival[] = [];
  const { isVararg, parameterCount } = proto;
  const slot = b.slotOf(callee);
  b.forgetFrom(slot + 1 + (isVararg ? argumentCount : Math.min(argumentCount, parameterCount)));
  for (let parameter = argumentCount; parameter < parameterCount; parameter++)
    b.writeSlot(slot + 1 + parameter, NIL);
  const varargCount = isVararg ? Math.max(argumentCount - parameterCount, 0) : undefined;
  const base =
    varargCount === undefined ? slot + 1 : spreadVarargs(b, slot, parameterCount, varargCount);
  b.state.openResults = undefined;

  b.scope = newScope(b, index, base, closure, {
    scope: caller,
    frame: b.frameState(),
    slot,
    varargCount,
    wanted,
    isNested,
    returns,
  });
  b.scope.frequency = frequency;
  b.inlinedWords += sizeWithoutCoverage(proto.code);
  b.inlineDepth = Math.max(b.inlineDepth, b.scope.depth);
  translateScope(b, 0);
  b.scope = caller;
  b.resume(returns);
}
