// `find`, `match`, `gmatch` and `gsub`.

import { Char, isDigit, readByte } from "../../heap/characters";
import { watchBytes, watchItems } from "../../heap/clock";
import { BUILTIN_STACK_SLOTS } from "../../abi/limits";
import { typeName } from "../../heap/objects/metatables";
import { vm } from "../../heap/state";
import { LuauString } from "../../heap/objects/string";
import {
  appendByte,
  appendBytes,
  appendNumber,
  appendString,
  beginText,
  finishText,
  literal,
} from "../../heap/text";
import { ABSENT, Value } from "../../heap/objects/value";
import { callNested } from "../../interp/driver";
import { getIndexed } from "../../interp/indexing";
import {
  argument,
  builtinError,
  checkString,
  optionalInt,
  push,
  returnNil,
  returnObject,
  wrongType,
} from "../api";
import { findByte, findBytes, NOT_FOUND, spendSteps } from "./byte-search";
import { Pattern, patternFor } from "./pattern-compiler";
import { captureAt, found, search, Span } from "./pattern-matcher";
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
    const start = findBytes(from, endOf(subject), source.bytes, usize(source.length));
    return start == NOT_FOUND
      ? returnNil()
      : pushRange(subject, start, start + usize(source.length));
  }
  const pattern = patternFor(source, true);
  if (!search(pattern, subject, from)) return returnNil();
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
  return search(pattern, subject, from) ? pushCaptures(pattern, subject) : returnNil();
}

/** A pattern without captures has the whole match as its only one. */
function pushCaptures(pattern: Pattern, subject: LuauString): i32 {
  const count = max(pattern.captureCount, 1);
  // The caller may have pushed two values.
  if (count > BUILTIN_STACK_SLOTS - 2) requireRoom(count, "too many captures");
  for (let index = 0; index < count; index++) pushCapture(pattern, subject, index);
  return count;
}

/** @inline */
function pushCapture(pattern: Pattern, subject: LuauString, index: i32): void {
  const capture = finishedCapture(pattern, index);
  if (pattern.positionCaptures & (1 << index)) {
    push().setNumber(positionOf(capture, subject));
  } else {
    const content = stringOf(capture.start, capture.length);
    push().setString(content);
  }
}

/** @inline */
function finishedCapture(pattern: Pattern, index: i32): Span {
  if (pattern.openCaptures & (1 << index)) builtinError("unfinished capture");
  return pattern.captureCount == 0 ? found : captureAt(index);
}

/** @inline */
function positionOf(capture: Span, subject: LuauString): f64 {
  return f64(i32(capture.start - subject.bytes) + 1);
}

/**
 * Where the search after the last match starts: an empty match must not be found again.
 * @inline
 */
function afterMatch(): usize {
  return max(found.end, found.start + 1);
}

/** The upvalues of a `gmatch` iterator. */
enum Iteration {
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
  const index = state.plus(Iteration.Index);
  if (!search(pattern, subject, subject.bytes + usize(index.integer))) return 0;
  index.setInteger(i64(afterMatch() - subject.bytes));
  return pushCaptures(pattern, subject);
}

const REPLACEMENT = 3;

export function gsub(): i32 {
  const subject = checkString(1);
  const source = checkString(2);
  const limit = optionalInt(4, i32.MAX_VALUE);
  const template = checkReplacement();
  if (template) watchBytes(template.length);
  const isVerbatim =
    template != null && findByte(template.bytes, endOf(template), Char.Percent) == endOf(template);

  const start = beginText();
  let copied = subject.bytes;
  let count = 0;
  for (let from = copied; count < limit;) {
    // A callback may have pushed the pattern out of the cache.
    const pattern = patternFor(source, true);
    if (!search(pattern, subject, from)) break;
    count++;
    appendBytes(copied, i32(found.start - copied));
    copied = found.end;
    from = afterMatch();
    const isLast = pattern.isAnchored;
    if (isVerbatim) appendString(template!);
    else if (template) appendTemplate(template, pattern, subject);
    else appendComputed(pattern, subject);
    if (isLast) break;
    spendSteps(1);
  }

  if (count > 0) appendBytes(copied, i32(endOf(subject) - copied));
  returnObject(count > 0 ? finishText(start) : subject);
  push().setNumber(count);
  return 2;
}

/** The replacement if it is text, and null if it is a table or a function. */
function checkReplacement(): LuauString | null {
  const replacement = argument(REPLACEMENT);
  if (replacement.isTable || replacement.isFunction) return null;
  if (!replacement.isString && !replacement.isNumber) {
    wrongType(REPLACEMENT, literal("string/function/table"));
  }
  return checkString(REPLACEMENT);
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

/** Asks the table or the function, which may run any Luau code. */
function appendComputed(pattern: Pattern, subject: LuauString): void {
  const matched = found.start;
  const length = found.length;
  const height = vm.top.slotsAbove(vm.frame.base);
  let result: Value;
  if (argument(REPLACEMENT).isTable) {
    pushCapture(pattern, subject, 0);
    result = getIndexed(argument(REPLACEMENT), vm.top.plus(-1));
  } else {
    push().set(argument(REPLACEMENT));
    const captures = pushCaptures(pattern, subject);
    const results = callNested(vm.top.plus(-1 - captures), captures);
    result = results == 0 ? ABSENT : vm.top.plus(-results);
  }
  vm.top = vm.frame.base.plus(height);

  if (result.isString) appendString(result.string);
  else if (result.isNumber) appendNumber(result.number);
  else if (!result.isTruthy) appendBytes(matched, length);
  else builtinError("invalid replacement value (a %s)", typeName(result));
}
