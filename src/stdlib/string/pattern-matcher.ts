// Runs a compiled pattern, backtracking through a stack of choices in static memory. No Luau code runs
// during a search, so there is one state: read `found` and the captures before calling any.

import { compareBytes } from "../../heap/bytes";
import { Char, readByte } from "../../heap/characters";
import { LuauString } from "../../heap/objects/string";
import { numberToString } from "../../heap/text";
import { builtinError, chargeElements } from "../api";
import { NOT_FOUND, PAUSED, spendOrPause } from "./byte-search";
import { ByteSet } from "./byte-set";
import { restoreSearch, saveSearch } from "./paused-search";
import { Fault, MAX_CAPTURES, MAX_MATCH_DEPTH, Pattern, Step, StepKind } from "./pattern-compiler";
import { endOf } from "./support";

/** A range of addresses in the subject. */
@unmanaged
export class Span {
  start: usize;
  end: usize;

  @inline get length(): i32 {
    return i32(this.end - this.start);
  }
}

/** The whole of the last match. */
export const found = changetype<Span>(memory.data(offsetof<Span>(), 8));
const CAPTURES = memory.data(MAX_CAPTURES * offsetof<Span>(), 8);

/** @inline */
export function captureAt(index: i32): Span {
  return changetype<Span>(CAPTURES + usize(index) * offsetof<Span>());
}

/** A repetition that could also have stopped elsewhere. */
@unmanaged
export class Choice {
  step: Step;
  /** Where it stopped last. */
  at: usize;
  /** How far back it may go, if it is greedy. */
  earliest: usize;
  /** The depth to go on at. */
  depth: i32;

  @inline plus(count: i32): Choice {
    return changetype<Choice>(changetype<usize>(this) + usize(count) * offsetof<Choice>());
  }

  /** Fills in this choice and returns the next. */
  @inline record(step: Step, at: usize, earliest: usize, depth: i32): Choice {
    this.step = step;
    this.at = at;
    this.earliest = earliest;
    this.depth = depth;
    return this.plus(1);
  }
}

/** Every choice is a level deeper than the one before. */
export const firstChoice = changetype<Choice>(
  memory.data(MAX_MATCH_DEPTH * offsetof<Choice>(), 16),
);

/** A step that fails for free, which is where a paused attempt goes on. */
const RESUMPTION = changetype<Step>(memory.data<u8>([u8(StepKind.Resumption)]));

/** A failure costs more steps the further into a long compiled pattern it comes. */
const PATTERN_BYTES_PER_STEP: usize = 1024;

export enum Outcome {
  NotFound,
  Found,
  /** The task is to park, and the search has pushed what `resumeSearch` needs. */
  Paused,
}

/**
 * Looks for the first match that starts at `from` or later.
 * @inline
 */
export function search(pattern: Pattern, subject: LuauString, from: usize): Outcome {
  return searchFrom(pattern, subject, from, null);
}

export function resumeSearch(pattern: Pattern, subject: LuauString): Outcome {
  const choice = restoreSearch(pattern, subject);
  return searchFrom(pattern, subject, found.start, choice);
}

/** With `resumed`, the first attempt is one that has just failed, with the choices before that left. */
function searchFrom(
  pattern: Pattern,
  subject: LuauString,
  from: usize,
  resumed: Choice | null,
): Outcome {
  const end = endOf(subject);
  for (; from <= end; from++) {
    if (!pattern.isAnchored && !resumed) from = skip(pattern.passedSet, from, end);
    found.start = from;
    const matchEnd = matchAt(pattern, subject, from, end, resumed);
    if (matchEnd != NOT_FOUND) {
      found.end = matchEnd;
      return matchEnd == PAUSED ? Outcome.Paused : Outcome.Found;
    }
    if (pattern.isAnchored) break;
    resumed = null;
  }
  return Outcome.NotFound;
}

/**
 * Many runs are empty, which one byte shows.
 * @inline
 */
function skip(set: ByteSet, at: usize, end: usize): usize {
  return at < end && set.has(readByte(at)) ? skipRun(set, at + 1, end) : at;
}

function skipRun(set: ByteSet, at: usize, end: usize): usize {
  const stop = set.skip(at, end);
  chargeElements(i32(stop - at));
  return stop;
}

/** @inline */
function deeper(depth: i32): i32 {
  if (depth + 1 == MAX_MATCH_DEPTH) builtinError("pattern too complex");
  return depth + 1;
}

/**
 * The end of the match that starts at `at`, or `NOT_FOUND` or `PAUSED`. A step that matches continues the
 * loop, and one that does not leaves the switch. The byte at `end` can be read, and is zero.
 * @inline
 */
function matchAt(
  pattern: Pattern,
  subject: LuauString,
  at: usize,
  end: usize,
  resumed: Choice | null,
): usize {
  let step = resumed ? RESUMPTION : pattern.firstStep;
  let choice = resumed ? resumed : firstChoice;
  let depth = 0;
  while (true) {
    switch (i32(step.kind)) {
      case StepKind.Byte:
        if (readByte(at) != i32(step.operand) || at == end) break;
        at++;
        step = step.afterSets(0);
        continue;
      case StepKind.One:
        if (!step.set.has(readByte(at)) || at == end) break;
        at++;
        step = step.afterSets(1);
        continue;
      case StepKind.Optional:
        if (at < end && step.set.has(readByte(at))) {
          choice = choice.record(step, at + 1, at, depth);
          depth = deeper(depth);
          at++;
        }
        step = step.afterSets(1);
        continue;
      case StepKind.Greedy:
      case StepKind.Possessive: {
        const earliest = at + usize(step.operand);
        const stop = skip(step.set, at, end);
        if (stop < earliest) break;
        if (stop > at) depth = deeper(depth);
        if (stop > earliest && step.kind == StepKind.Greedy) {
          choice = choice.record(step, stop, earliest, depth);
        }
        at = stop;
        step = step.afterSets(1);
        continue;
      }
      case StepKind.Lazy:
        if (at < end && step.set.has(readByte(at))) {
          depth = deeper(depth);
          at = skip(step.passedSet, at, end);
          choice = choice.record(step, at, 0, depth);
        }
        step = step.afterSets(2);
        continue;
      case StepKind.OpenCapture:
      case StepKind.PositionCapture:
        captureAt(step.operand).start = at;
        depth = deeper(depth);
        step = step.afterSets(0);
        continue;
      case StepKind.CloseCapture:
        captureAt(step.operand).end = at;
        depth = deeper(depth);
        step = step.afterSets(0);
        continue;
      case StepKind.BackReference:
      case StepKind.Balanced:
        at =
          step.kind == StepKind.Balanced
            ? matchBalanced(step, at, end)
            : matchAgain(pattern, step.operand, at, end);
        if (at == NOT_FOUND) break;
        step = step.afterSets(0);
        continue;
      case StepKind.Frontier:
        if (step.set.has(at == subject.bytes ? Char.Null : readByte(at - 1))) break;
        if (!step.set.has(readByte(at))) break;
        step = step.afterSets(1);
        continue;
      case StepKind.SubjectEnd:
        if (at == end) return at;
        break;
      case StepKind.Malformed:
        raiseFault(step);
        break;
      case StepKind.Resumption:
        break;
      default:
        return at;
    }

    // Go back to the latest choice that has somewhere else to stop.
    const walked = changetype<usize>(step) - changetype<usize>(pattern.firstStep);
    if (step != RESUMPTION && spendOrPause(1 + i32(walked / PATTERN_BYTES_PER_STEP))) {
      saveSearch(pattern, subject, choice);
      return PAUSED;
    }
    while (true) {
      if (choice == firstChoice) return NOT_FOUND;
      const latest = choice.plus(-1);
      step = latest.step;
      at = latest.at;
      depth = latest.depth;
      if (step.kind != StepKind.Lazy) {
        latest.at = --at;
        if (at == latest.earliest) choice = latest;
        break;
      }
      if (at < end && step.set.has(readByte(at))) {
        latest.at = at = skip(step.passedSet, at + 1, end);
        break;
      }
      choice = latest;
    }
    step = step.next;
  }
}

function matchBalanced(step: Step, start: usize, end: usize): usize {
  const opener = i32(step.operand);
  const closer = i32(step.closer);
  if (readByte(start) != opener) return NOT_FOUND;
  let unclosed = 1;
  let at = start + 1;
  for (; at < end && unclosed > 0; at++) {
    if (readByte(at) == closer) unclosed--;
    else if (readByte(at) == opener) unclosed++;
  }
  chargeElements(i32(at - start));
  return unclosed == 0 ? at : NOT_FOUND;
}

/** Matches the text of a capture. A position has none, and matches nothing. */
function matchAgain(pattern: Pattern, index: i32, at: usize, end: usize): usize {
  const capture = captureAt(index);
  const length = usize(capture.length);
  if (pattern.positionCaptures & (1 << index) || length > end - at) return NOT_FOUND;
  chargeElements(i32(length));
  return compareBytes(capture.start, at, length) == 0 ? at + length : NOT_FOUND;
}

function raiseFault(step: Step): void {
  builtinError(faultMessage(step.operand), numberToString(step.closer));
}

function faultMessage(fault: Fault): string {
  switch (fault) {
    case Fault.EndsWithEscape:
      return "malformed pattern (ends with '%')";
    case Fault.UnclosedSet:
      return "malformed pattern (missing ']')";
    case Fault.BalanceArguments:
      return "malformed pattern (missing arguments to '%b')";
    case Fault.FrontierWithoutSet:
      return "missing '[' after '%f' in pattern";
    case Fault.TooManyCaptures:
      return "too many captures";
    case Fault.NoOpenCapture:
      return "invalid pattern capture";
    default:
      return "invalid capture index %%s";
  }
}
