// `gsub`. Its task may park in a search, in a callback or between two matches, so its frame has room for how
// far it has come.

import { BUILTIN_STACK_SLOTS } from "../../abi/limits";
import { Status } from "../../abi/tags";
import { Char, isDigit, readByte } from "../../heap/characters";
import { watchBytes, watchItems } from "../../heap/clock";
import { typeName } from "../../heap/objects/metatables";
import { LuauString } from "../../heap/objects/string";
import { callDepth, reserveSlots } from "../../heap/objects/thread";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import {
  appendByte,
  appendBytes,
  appendNumber,
  appendString,
  beginText,
  finishText,
  literal,
} from "../../heap/text";
import { destination, findIndexed } from "../../interp/indexing";
import { park } from "../../interp/parking";
import {
  argument,
  builtinError,
  checkString,
  optionalInt,
  push,
  returnObject,
  wrongType,
} from "../api";
import {
  callBackInText,
  pushShelf,
  SHELF_SLOTS,
  shelveText,
  takeResult,
  unshelveText,
} from "../callbacks";
import { findByte, spendOrPause } from "./byte-search";
import { Pattern, patternAgain, patternFor } from "./pattern-compiler";
import { found, Outcome, resumeSearch, search } from "./pattern-matcher";
import { afterMatch, finishedCapture, positionOf, pushCapture, pushCaptures } from "./patterns";
import { endOf } from "./support";

/** The positions in its frame. Those after the shelf are written only when it parks. Saves have them. */
export enum Slot {
  Subject = 1,
  Source,
  Replacement,
  Limit,
  Shelf,
  Stage = Shelf + SHELF_SLOTS,
  Count,
  /** The offsets of the last match. All that comes before that has been copied. */
  MatchStart,
  MatchEnd,
}

/** Where it has parked. Saves have these numbers. */
export enum Stage {
  Searching,
  Replacing,
  Replaced,
}

/** @inline */
function slotAt(position: Slot): Value {
  return vm.frame.base.plus(position - 1);
}

export function gsub(): i32 {
  const subject = checkString(Slot.Subject);
  checkString(Slot.Source);
  const limit = optionalInt(Slot.Limit, i32.MAX_VALUE);
  checkReplacement();
  reserveSlots(vm.frame.base, Slot.MatchEnd + BUILTIN_STACK_SLOTS);
  vm.top = slotAt(Slot.Limit);
  push().setNumber(limit);
  pushShelf();
  vm.top = slotAt(Slot.MatchEnd).plus(1);
  return substitute(beginText(), subject.bytes, subject.bytes, 0, false);
}

export function continueGsub(): i32 {
  if (vm.isAborting) return Status.Failed;
  const subject = slotAt(Slot.Subject).string;
  const stage = i32(slotAt(Slot.Stage).number);
  const count = i32(slotAt(Slot.Count).number);
  found.start = subject.bytes + usize(slotAt(Slot.MatchStart).number);
  found.end = subject.bytes + usize(slotAt(Slot.MatchEnd).number);
  const start = beginText();
  const copied = found.end;
  if (stage == Stage.Searching) return substitute(start, copied, copied, count, true);
  const from = afterMatch();
  if (stage == Stage.Replacing) {
    appendResult(takeResult(vm.frame.count), found.start, copied);
    if (slotAt(Slot.Source).string.byteAt(0) == Char.Caret) return finish(start, copied, count);
    if (spendOrPause(1)) return pause(Stage.Replaced, start, count, found.start, copied);
  }
  return substitute(start, copied, from, count, false);
}

/** Replaces the matches from `from` on, or from where the search that has paused is. */
function substitute(start: usize, copied: usize, from: usize, count: i32, isResumed: bool): i32 {
  const subject = slotAt(Slot.Subject).string;
  const source = slotAt(Slot.Source).string;
  const limit = i32(slotAt(Slot.Limit).number);
  const template = slotAt(Slot.Replacement).isString ? slotAt(Slot.Replacement).string : null;
  if (template) watchBytes(template.length);
  const isVerbatim =
    template != null && findByte(template.bytes, endOf(template), Char.Percent) == endOf(template);

  for (; count < limit; isResumed = false) {
    // A callback may have pushed the pattern out of the cache.
    const pattern = isResumed ? patternAgain(source, true) : patternFor(source, true);
    const outcome = isResumed ? resumeSearch(pattern, subject) : search(pattern, subject, from);
    if (outcome == Outcome.NotFound) break;
    if (outcome == Outcome.Paused) return pause(Stage.Searching, start, count, copied, copied);
    count++;
    const matched = found.start;
    appendBytes(copied, i32(matched - copied));
    copied = found.end;
    from = afterMatch();
    const isLast = pattern.isAnchored;
    if (isVerbatim) {
      appendString(template!);
    } else if (template) {
      appendTemplate(template, pattern, subject);
    } else {
      const status = appendComputed(pattern, subject, start, count);
      if (status < 0) return status;
    }
    if (isLast) break;
    if (spendOrPause(1)) return pause(Stage.Replaced, start, count, matched, copied);
  }
  return finish(start, copied, count);
}

/** @inline */
function finish(start: usize, copied: usize, count: i32): i32 {
  let result = slotAt(Slot.Subject).string;
  if (count > 0) {
    appendBytes(copied, i32(endOf(result) - copied));
    unshelveText(start, slotAt(Slot.Shelf));
    result = finishText(start);
  }
  returnObject(result);
  push().setNumber(count);
  return 2;
}

function pause(stage: Stage, start: usize, count: i32, matched: usize, copied: usize): i32 {
  saveProgress(vm.frame.base, stage, count, matched, copied);
  shelveText(start, slotAt(Slot.Shelf));
  return park();
}

function saveProgress(base: Value, stage: Stage, count: i32, matched: usize, copied: usize): void {
  const origin = base.string.bytes;
  base.plus(Slot.Stage - 1).setNumber(f64(stage));
  base.plus(Slot.Count - 1).setNumber(f64(count));
  base.plus(Slot.MatchStart - 1).setNumber(f64(matched - origin));
  base.plus(Slot.MatchEnd - 1).setNumber(f64(copied - origin));
}

/** A number becomes a string. */
function checkReplacement(): void {
  const replacement = argument(Slot.Replacement);
  if (replacement.isTable || replacement.isFunction) return;
  if (!replacement.isString && !replacement.isNumber) {
    wrongType(Slot.Replacement, literal("string/function/table"));
  }
  checkString(Slot.Replacement);
}

/** A template is runs of text, with an escape between each and the next. */
function appendTemplate(template: LuauString, pattern: Pattern, subject: LuauString): void {
  watchItems(template.length);
  const end = endOf(template);
  for (let run = template.bytes; run < end;) {
    const escape = readByte(run) == Char.Percent ? run : findByte(run, end, Char.Percent);
    if (escape > run) appendBytes(run, i32(escape - run));
    if (escape < end) appendEscaped(readByte(escape + 1), pattern, subject);
    run = escape + 2;
  }
}

/** @inline */
function appendEscaped(byte: i32, pattern: Pattern, subject: LuauString): void {
  const index = byte - Char.Zero - 1;
  if (isDigit(byte) && index < max(pattern.captureCount, 1)) {
    const capture = index < 0 ? found : finishedCapture(pattern, index);
    const isPosition = index >= 0 && (pattern.positionCaptures & (1 << index)) != 0;
    if (isPosition) appendNumber(positionOf(capture, subject));
    else appendBytes(capture.start, capture.length);
  } else if (byte == Char.Percent) {
    appendByte(byte);
  } else {
    builtinError(
      isDigit(byte) ? "invalid capture index" : "invalid use of '%' in replacement string",
    );
  }
}

/** Asks the table or the function, which may run any Luau code. Returns zero or a `Status`. */
function appendComputed(pattern: Pattern, subject: LuauString, start: usize, count: i32): i32 {
  const matched = found.start;
  const end = found.end;
  const replacement = slotAt(Slot.Replacement);
  let argumentCount = 2;
  if (replacement.isTable) {
    // An `__index` function and its table come before the key.
    const callee = vm.top;
    vm.top = callee.plus(2);
    pushCapture(pattern, subject, 0);
    const value = findIndexed(replacement, callee.plus(2));
    if (value) {
      vm.top = callee;
      appendResult(value, matched, end);
      return 0;
    }
    callee.set(destination.handler);
    callee.plus(1).set(destination.holder);
  } else {
    push().set(replacement);
    argumentCount = pushCaptures(pattern, subject);
  }
  const depth = callDepth();
  const results = callBackInText(argumentCount, start, Slot.Shelf);
  if (results >= 0) appendResult(takeResult(results), matched, end);
  else saveProgress(vm.thread.frames.plus(depth).base, Stage.Replacing, count, matched, end);
  return min(results, 0);
}

/** For the match between `matched` and `end`. */
function appendResult(result: Value, matched: usize, end: usize): void {
  if (result.isString) appendString(result.string);
  else if (result.isNumber) appendNumber(result.number);
  else if (!result.isTruthy) appendBytes(matched, i32(end - matched));
  else builtinError("invalid replacement value (a %s)", typeName(result));
}
