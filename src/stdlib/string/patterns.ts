// `find`, `match` and `gmatch`, and the captures that `gsub` has too. Each parks if its search pauses.

import { Char } from "../../heap/characters";
import { watchItems } from "../../heap/clock";
import { BUILTIN_STACK_SLOTS } from "../../abi/limits";
import { Status } from "../../abi/tags";
import { vm } from "../../heap/state";
import { LuauString } from "../../heap/objects/string";
import { park } from "../../interp/parking";
import {
  argument,
  builtinError,
  checkString,
  optionalInt,
  push,
  returnNil,
  returnObject,
} from "../api";
import { findBytes, NOT_FOUND, PAUSED } from "./byte-search";
import { Pattern, patternAgain, patternFor } from "./pattern-compiler";
import { captureAt, found, Outcome, resumeSearch, search, Span } from "./pattern-matcher";
import { absolutePosition, endOf, newIterator, requireRoom, stringOf } from "./support";

/** Where the third argument says to start looking, or `NOT_FOUND` if that is beyond the end. */
function searchStart(subject: LuauString): usize {
  const index = max(absolutePosition(optionalInt(3, 1), subject.length), 1) - 1;
  return index > subject.length ? NOT_FOUND : subject.bytes + usize(index);
}

export function find(): i32 {
  const subject = checkString(1);
  const source = checkString(2);
  const from = searchStart(subject);
  if (from == NOT_FOUND) return returnNil();
  if (argument(4).isTruthy || isPlain(source)) {
    push().setNumber(f64(from - subject.bytes));
    push().setNumber(0);
    return findPlainly(subject, source);
  }
  const pattern = patternFor(source, true);
  return finishFind(search(pattern, subject, from), pattern, subject);
}

export function continueFind(): i32 {
  const subject = argument(1).string;
  const source = argument(2).string;
  if (vm.isAborting) return Status.Failed;
  if (vm.top.plus(-1).isNumber) return findPlainly(subject, source);
  const pattern = patternAgain(source, true);
  return finishFind(resumeSearch(pattern, subject), pattern, subject);
}

/**
 * The top two values are the offset at which the search began, and how many places it has passed.
 * @inline
 */
function findPlainly(subject: LuauString, source: LuauString): i32 {
  const from = subject.bytes + usize(i32(vm.top.plus(-2).number));
  const length = usize(source.length);
  const start = findBytes(from, endOf(subject), source.bytes, length, vm.top.plus(-1));
  if (start == PAUSED) return park();
  return start == NOT_FOUND ? returnNil() : pushRange(subject, start, start + length);
}

/** @inline */
function finishFind(outcome: Outcome, pattern: Pattern, subject: LuauString): i32 {
  if (outcome != Outcome.Found) return outcome == Outcome.Paused ? park() : returnNil();
  pushRange(subject, found.start, found.end);
  return 2 + (pattern.captureCount > 0 ? pushCaptures(pattern, subject) : 0);
}

/** @inline */
function pushRange(subject: LuauString, start: usize, end: usize): i32 {
  push().setNumber(i32(start - subject.bytes) + 1);
  push().setNumber(i32(end - subject.bytes));
  return 2;
}

/**
 * Closing brackets do not count: alone, `find` takes them as they are.
 * @inline
 */
function isPlain(source: LuauString): bool {
  watchItems(source.length);
  for (let index = 0; index < source.length; index++) {
    switch (source.byteAt(index)) {
      case Char.Caret:
      case Char.Dollar:
      case Char.Star:
      case Char.Plus:
      case Char.Question:
      case Char.Dot:
      case Char.OpenParenthesis:
      case Char.OpenBracket:
      case Char.Percent:
      case Char.Minus:
        return false;
    }
  }
  return true;
}

export function match(): i32 {
  const subject = checkString(1);
  const source = checkString(2);
  const from = searchStart(subject);
  if (from == NOT_FOUND) return returnNil();
  const pattern = patternFor(source, true);
  return finishMatch(search(pattern, subject, from), pattern, subject);
}

export function continueMatch(): i32 {
  if (vm.isAborting) return Status.Failed;
  const subject = argument(1).string;
  const pattern = patternAgain(argument(2).string, true);
  return finishMatch(resumeSearch(pattern, subject), pattern, subject);
}

/** @inline */
function finishMatch(outcome: Outcome, pattern: Pattern, subject: LuauString): i32 {
  if (outcome == Outcome.Found) return pushCaptures(pattern, subject);
  return outcome == Outcome.Paused ? park() : returnNil();
}

/** A pattern without captures has the whole match as its only one. */
export function pushCaptures(pattern: Pattern, subject: LuauString): i32 {
  const count = max(pattern.captureCount, 1);
  // The caller may have pushed two values.
  if (count > BUILTIN_STACK_SLOTS - 2) requireRoom(count, "too many captures");
  for (let index = 0; index < count; index++) pushCapture(pattern, subject, index);
  return count;
}

/** @inline */
export function pushCapture(pattern: Pattern, subject: LuauString, index: i32): void {
  const capture = finishedCapture(pattern, index);
  if (pattern.positionCaptures & (1 << index)) {
    push().setNumber(positionOf(capture, subject));
  } else {
    const content = stringOf(capture.start, capture.length);
    push().setString(content);
  }
}

/** @inline */
export function finishedCapture(pattern: Pattern, index: i32): Span {
  if (pattern.openCaptures & (1 << index)) builtinError("unfinished capture");
  return pattern.captureCount == 0 ? found : captureAt(index);
}

/** @inline */
export function positionOf(capture: Span, subject: LuauString): f64 {
  return f64(i32(capture.start - subject.bytes) + 1);
}

/**
 * Where the search after the last match starts: an empty match must not be found again.
 * @inline
 */
export function afterMatch(): usize {
  return max(found.end, found.start + 1);
}

/** The upvalues of a `gmatch` iterator. */
export enum Iteration {
  Subject,
  Source,
  Index,
  Count,
}

export function gmatch(): i32 {
  const subject = checkString(1);
  const source = checkString(2);
  const iterator = newIterator(Iteration.Count);
  iterator.upvalues.plus(Iteration.Subject).setString(subject);
  iterator.upvalues.plus(Iteration.Source).setString(source);
  iterator.upvalues.plus(Iteration.Index).setInteger(0);
  return returnObject(iterator);
}

export function nextMatch(): i32 {
  const state = vm.frame.closure.upvalues;
  const subject = state.plus(Iteration.Subject).string;
  const pattern = patternFor(state.plus(Iteration.Source).string, false);
  const from = subject.bytes + usize(state.plus(Iteration.Index).integer);
  return finishNextMatch(search(pattern, subject, from), pattern, subject);
}

export function continueNextMatch(): i32 {
  if (vm.isAborting) return Status.Failed;
  const state = vm.frame.closure.upvalues;
  const subject = state.plus(Iteration.Subject).string;
  const pattern = patternAgain(state.plus(Iteration.Source).string, false);
  return finishNextMatch(resumeSearch(pattern, subject), pattern, subject);
}

/** @inline */
function finishNextMatch(outcome: Outcome, pattern: Pattern, subject: LuauString): i32 {
  if (outcome != Outcome.Found) return outcome == Outcome.Paused ? park() : 0;
  vm.frame.closure.upvalues.plus(Iteration.Index).setInteger(i64(afterMatch() - subject.bytes));
  return pushCaptures(pattern, subject);
}
