// What each builtin's continuation takes for granted of its frame. A builtin that is not named here cannot be
// suspended in a save.

import { SaveFault } from "../../abi/save";
import { Intrinsic, Protection, RequireSlot, RequireStage, Tag, TaskState } from "../../abi/tags";
import { findField } from "../../heap/objects/table";
import { Frame, Thread } from "../../heap/objects/thread";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { literal } from "../../heap/text";
import { continuePrint, continueToText } from "../base/printing";
import { continueProtected } from "../base/protected-calls";
import { continueWarn } from "../base/warn";
import { isShelf, SHELF_SLOTS } from "../callbacks";
import { continueResume, continueWrapped } from "../coroutine";
import { continueFormat } from "../string/format";
import { patternAgain } from "../string/pattern-compiler";
import { continueFind, continueMatch, continueNextMatch, Iteration } from "../string/patterns";
import { tryAdoptSearch } from "../string/paused-search";
import { continueGsub, Slot as GsubSlot, Stage as GsubStage } from "../string/substitution";
import {
  continueFind as continueTableFind,
  continueVisits,
  Slot as VisitSlot,
} from "../table/visits";
import { continueSpawn, continueWait } from "../task/task";
import { demand } from "./input";
import { isSorting, tryPackSortSlots } from "./sort-frames";

/** @inline */
function continuationOf(frame: Frame): u32 {
  return frame.closure.builtin.continuation;
}

/** @inline */
function slotOf(frame: Frame, position: i32): Value {
  return frame.base.plus(position - 1);
}

export function isYielding(frame: Frame): bool {
  if (frame.isLuau) return false;
  return (
    i32(frame.closure.code.count) == Intrinsic.Yield || continuationOf(frame) == continueWait.index
  );
}

export function isXpcall(frame: Frame): bool {
  const isPcall = i32(frame.closure.code.count) == Intrinsic.ProtectedCall;
  return continuationOf(frame) == continueProtected.index && !isPcall;
}

/** For the top frame so far, whose callee is to come. */
export function checkCallingBuiltin(thread: Thread, frame: Frame): void {
  const size = thread.top.slotsAbove(frame.base);
  const isSound = isSorting(frame) ? tryPackSortSlots(thread, frame.base) : canCall(frame, size);
  demand(isSound, SaveFault.BuiltinFrame);
  if (continuationOf(frame) == continueProtected.index)
    frame.protection = u16(isXpcall(frame) ? Protection.Handle : Protection.Catch);
}

function canCall(frame: Frame, size: i32): bool {
  const continuation = continuationOf(frame);
  const first = frame.base;
  if (continuation == continueProtected.index)
    return isXpcall(frame) ? size == 1 && first.isFunction : size == 0;
  if (continuation == continueToText.index) return true;
  if (continuation == continuePrint.index || continuation == continueWarn.index)
    return size > 0 && slotOf(frame, size).isWholeWithin(1, size - 1);
  if (continuation == continueFormat.index) return isFormatting(frame, size);
  if (continuation == continueGsub.index)
    return size == GsubSlot.MatchEnd && isSubstituting(frame, GsubStage.Replacing);
  if (continuation == continueTableFind.index)
    return size == VisitSlot.Key && first.isTable && slotOf(frame, VisitSlot.Key).isNumber;
  if (continuation != continueVisits.index || size < VisitSlot.Value || !first.isTable)
    return false;
  const isCounting = slotOf(frame, VisitSlot.Key).isNumber && slotOf(frame, size).isNumber;
  return size == VisitSlot.Value || (size == VisitSlot.Length && isCounting);
}

/** The arguments are followed by a shelf, a place in the template, and which of them is being converted. */
function isFormatting(frame: Frame, size: i32): bool {
  const argumentCount = size - SHELF_SLOTS - 2;
  return (
    argumentCount > 1 &&
    frame.base.isString &&
    isShelf(slotOf(frame, argumentCount + 1)) &&
    slotOf(frame, size - 1).isWholeWithin(0, frame.base.string.length) &&
    slotOf(frame, size).isWholeWithin(2, argumentCount)
  );
}

/** For a frame that has all the slots of `gsub`. */
function isSubstituting(frame: Frame, stage: GsubStage): bool {
  const subject = slotOf(frame, GsubSlot.Subject);
  const replacement = slotOf(frame, GsubSlot.Replacement);
  const end = slotOf(frame, GsubSlot.MatchEnd);
  return (
    subject.isString &&
    slotOf(frame, GsubSlot.Source).isString &&
    (replacement.isString || replacement.isTable || replacement.isFunction) &&
    slotOf(frame, GsubSlot.Limit).isNumber &&
    isShelf(slotOf(frame, GsubSlot.Shelf)) &&
    slotOf(frame, GsubSlot.Stage).isWholeWithin(stage, stage) &&
    slotOf(frame, GsubSlot.Count).isWholeWithin(0, i32.MAX_VALUE) &&
    end.isWholeWithin(0, subject.string.length) &&
    slotOf(frame, GsubSlot.MatchStart).isWholeWithin(0, i32(end.number))
  );
}

/**
 * For a thread that is parked, once all objects have their contents. Returns the thread that its top frame is
 * resuming, if any, and gives that the state which this implies.
 */
export function checkParkedTop(thread: Thread): Thread | null {
  const frame = thread.frame;
  if (frame.isLuau) return null;
  const size = thread.top.slotsAbove(frame.base);
  const continuation = continuationOf(frame);
  if (continuation == continueWrapped.index) return resumed(frame.closure.upvalues, TaskState.None);
  if (continuation == continueResume.index || continuation == continueSpawn.index) {
    demand(size == 1, SaveFault.BuiltinFrame);
    return resumed(
      frame.base,
      continuation == continueSpawn.index ? TaskState.Running : TaskState.None,
    );
  }
  if (frame.closure == findField(vm.libraries, literal("require")).closure)
    return checkRequiring(frame, size);
  demand(canWake(frame, size), SaveFault.BuiltinFrame);
  return null;
}

function resumed(slot: Value, state: TaskState): Thread {
  demand(slot.tag == Tag.Thread, SaveFault.BuiltinFrame);
  demand(slot.thread.taskState == TaskState.None, SaveFault.Task);
  slot.thread.taskState = u8(state);
  return slot.thread;
}

function checkRequiring(frame: Frame, size: i32): Thread | null {
  const isRunning = size == RequireSlot.Thread;
  const stage = isRunning ? RequireStage.Running : RequireStage.Waiting;
  demand(
    (isRunning || size == RequireSlot.Load) &&
      slotOf(frame, RequireSlot.Stage).isWholeWithin(stage, stage) &&
      slotOf(frame, RequireSlot.Load).isTable,
    SaveFault.BuiltinFrame,
  );
  return isRunning ? resumed(slotOf(frame, RequireSlot.Thread), TaskState.Loading) : null;
}

function canWake(frame: Frame, size: i32): bool {
  const continuation = continuationOf(frame);
  const first = frame.base;
  const last = slotOf(frame, size);
  if (continuation == continueWait.index) return size == 2 && first.isNumber && last.isNumber;
  if (continuation == continueNextMatch.index) {
    const state = frame.closure.upvalues;
    const pattern = patternAgain(state.plus(Iteration.Source).string, false);
    return size > 0 && tryAdoptSearch(last, pattern, state.plus(Iteration.Subject).string, 0);
  }

  const isGsub = continuation == continueGsub.index;
  const isFind = continuation == continueFind.index;
  if (!isGsub && !isFind && continuation != continueMatch.index) return false;
  if (size < 3 || !first.isString || !first.plus(1).isString) return false;
  const length = first.string.length;
  if (isFind && last.isNumber) {
    const from = last.plus(-1);
    return from.isWholeWithin(0, length) && last.isWholeWithin(0, length - i32(from.number));
  }
  if (isGsub && size == GsubSlot.MatchEnd) return isSubstituting(frame, GsubStage.Replaced);
  if (isGsub && (size != GsubSlot.MatchEnd + 1 || !isSubstituting(frame, GsubStage.Searching)))
    return false;
  const copied = isGsub ? i32(slotOf(frame, GsubSlot.MatchEnd).number) : 0;
  return tryAdoptSearch(last, patternAgain(first.plus(1).string, true), first.string, copied);
}
