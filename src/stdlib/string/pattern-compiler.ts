// A pattern is compiled once into a row of steps, which `pattern-matcher.ts` runs.
//
// A pattern has no alternatives, so which captures are open at each step is known here. A malformed
// pattern is an error only when matching gets that far, so it compiles to a step that fails.

import { CASE_BIT, Char, isDigit, readByte } from "../../heap/characters";
import { ScratchStack } from "../../heap/gc/pages";
import { LuauString } from "../../heap/objects/string";
import { chargeElements } from "../api";
import { BYTE_SET_SIZE, ByteSet } from "./byte-set";
import { endOf } from "./support";

export const MAX_CAPTURES = 32;
/** How deep upstream's matcher may recurse. Captures and repetitions that match each take a level. */
export const MAX_MATCH_DEPTH = 200;

export enum StepKind {
  /** The byte in `operand`. */
  Byte,
  /** `operand` is the capture's index, for these and for `BackReference`. */
  OpenCapture,
  CloseCapture,
  PositionCapture,
  BackReference,
  /** From `operand` to the `closer` that balances it. */
  Balanced,
  SubjectEnd,
  /** The `Fault` in `operand`, about the number in `closer`. */
  Malformed,
  Accept,
  /** No pattern has it: see `pattern-matcher.ts`. */
  Resumption,

  // These are followed by their set.
  One,
  Frontier,
  Optional,
  /** As many as possible, and at least `operand`. */
  Greedy,
  /** The same, where giving any back could not help. */
  Possessive,
  /** As few as possible. A second set has the bytes before which it is no use to stop. */
  Lazy,
}

export enum Fault {
  EndsWithEscape,
  UnclosedSet,
  BalanceArguments,
  FrontierWithoutSet,
  TooManyCaptures,
  NoOpenCapture,
  CaptureIndex,
}

@unmanaged
export class Step {
  kind: u8;
  operand: u8;
  closer: u8;
  size: u8;

  @inline get next(): Step {
    return this.after(usize(this.size));
  }
  /** `next` for a step that is known to have `count` sets, which saves waiting for a load. */
  @inline afterSets(count: usize): Step {
    return this.after(offsetof<Step>() + count * BYTE_SET_SIZE);
  }
  @inline after(size: usize): Step {
    return changetype<Step>(changetype<usize>(this) + size);
  }
  @inline get set(): ByteSet {
    return changetype<ByteSet>(this.afterSets(0));
  }
  @inline get passedSet(): ByteSet {
    return changetype<ByteSet>(this.afterSets(1));
  }
}

/** It is followed by the set of bytes that no match starts with, and then by its steps. */
@unmanaged
export class Pattern {
  /** Only ever compared: the string may be gone. */
  source: LuauString | null;
  /** A bit for each capture that is never closed, and for each that is a position. */
  openCaptures: u32;
  positionCaptures: u32;
  captureCount: i32;
  isAnchored: bool;

  @inline get passedSet(): ByteSet {
    return changetype<ByteSet>(changetype<usize>(this) + offsetof<Pattern>());
  }
  @inline get firstStep(): Step {
    return changetype<Step>(this.passedSet.address + BYTE_SET_SIZE);
  }
}

// The cache is emptied whenever it is full. A string's `flags` are its number in the cache; they are
// zero in a new string, so one that takes the address of a dead pattern is not mistaken for it.

const MAX_CACHED_PATTERNS = 128;
const MAX_CACHED_BYTES: usize = 1 << 16;

const compiled = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
/** Where each pattern starts in `compiled`. */
const OFFSETS = memory.data(MAX_CACHED_PATTERNS * sizeof<u16>(), 2);
const CACHED_COUNT = memory.data(sizeof<u32>(), 4);

/**
 * The compiled form of `source`, good until another pattern is asked for. Unless `mayAnchor`, a
 * leading `^` is an ordinary byte.
 * @inline
 */
export function patternFor(source: LuauString, mayAnchor: bool): Pattern {
  // Whether or not it is cached, since that depends on when the collector ran.
  chargeElements(source.length);
  return patternAgain(source, mayAnchor);
}

/**
 * The same for a search that has been charged for it, and goes on after a pause.
 * @inline
 */
export function patternAgain(source: LuauString, mayAnchor: bool): Pattern {
  const isAnchored = mayAnchor && source.byteAt(0) == Char.Caret;
  const index = u32(source.flags) - 1;
  if (index < load<u32>(CACHED_COUNT)) {
    const pattern = patternAt(usize(load<u16>(OFFSETS + index * sizeof<u16>())));
    if (pattern.source == source && pattern.isAnchored == isAnchored) return pattern;
  }
  return compileIntoCache(source, isAnchored);
}

/** @inline */
function patternAt(offset: usize): Pattern {
  return changetype<Pattern>(compiled.data + offset);
}

function compileIntoCache(source: LuauString, isAnchored: bool): Pattern {
  let count = load<u32>(CACHED_COUNT);
  if (count == MAX_CACHED_PATTERNS || compiled.length >= MAX_CACHED_BYTES) {
    store<u32>(CACHED_COUNT, (count = 0));
    compiled.length = 0;
    compiled.trim();
  }
  const offset = compiled.length;
  compiled.reserve(offsetof<Pattern>() + BYTE_SET_SIZE);
  compiled.length += offsetof<Pattern>() + BYTE_SET_SIZE;
  compileSteps(offset, source.bytes + usize(isAnchored), endOf(source));

  const pattern = patternAt(offset);
  pattern.source = source;
  pattern.isAnchored = isAnchored;
  findLeadingBytes(pattern.firstStep, pattern.passedSet);
  pattern.passedSet.invert();
  // In a longer pattern, an attempt that is bound to fail may yet be the one that is too complex.
  if (source.length < MAX_MATCH_DEPTH) pruneChoices(pattern.firstStep);

  store<u16>(OFFSETS + count * sizeof<u16>(), offset);
  store<u32>(CACHED_COUNT, count + 1);
  source.flags = u8(count + 1);
  return pattern;
}

/** Returned in place of the rest of the source after a `Malformed` step. */
const ABANDONED = usize.MAX_VALUE;

/** The source's terminating zero is read in place of checks for its end. */
function compileSteps(offset: usize, at: usize, end: usize): void {
  let count = 0;
  let open: u32 = 0;
  let positions: u32 = 0;
  while (at < end) {
    const byte = readByte(at);
    const second = readByte(at + 1);
    if (byte == Char.OpenParenthesis) {
      if (count == MAX_CAPTURES) {
        at = addFault(Fault.TooManyCaptures);
      } else if (second == Char.CloseParenthesis) {
        positions |= 1 << count;
        addStep(StepKind.PositionCapture, count++);
        at += 2;
      } else {
        open |= 1 << count;
        addStep(StepKind.OpenCapture, count++);
        at++;
      }
    } else if (byte == Char.CloseParenthesis) {
      if (open == 0) {
        at = addFault(Fault.NoOpenCapture);
      } else {
        const innermost = 31 - clz(open);
        open ^= 1 << innermost;
        addStep(StepKind.CloseCapture, innermost);
        at++;
      }
    } else if (byte == Char.Percent && isDigit(second)) {
      const number = second - Char.Zero;
      if (number == 0 || number > count || open & (1 << (number - 1))) {
        at = addFault(Fault.CaptureIndex, number);
      } else {
        addStep(StepKind.BackReference, number - 1);
        at += 2;
      }
    } else if (byte == Char.Percent && second == Char.b) {
      at = compileBalanced(at + 2, end);
    } else if (byte == Char.Percent && second == Char.f) {
      at = compileFrontier(at + 2, end);
    } else if (byte == Char.Dollar && at + 1 == end) {
      addStep(StepKind.SubjectEnd);
      at++;
    } else {
      at = compileRepetition(at, end);
    }
  }
  addStep(StepKind.Accept);
  const pattern = patternAt(offset);
  pattern.captureCount = count;
  pattern.openCaptures = open;
  pattern.positionCaptures = positions;
}

const itemSet = changetype<ByteSet>(memory.data(i32(BYTE_SET_SIZE), 16));
const spareSet = changetype<ByteSet>(memory.data(i32(BYTE_SET_SIZE), 16));

/** A step that has a set gets `itemSet`. */
function addStep(kind: StepKind, operand: i32 = 0, closer: i32 = 0): void {
  const setCount: usize = kind == StepKind.Lazy ? 2 : kind >= StepKind.One ? 1 : 0;
  const size = offsetof<Step>() + setCount * BYTE_SET_SIZE;
  const step = changetype<Step>(compiled.reserve(size));
  compiled.length += size;
  step.kind = u8(kind);
  step.operand = u8(operand);
  step.closer = u8(closer);
  step.size = u8(size);
  if (setCount > 0) step.set.assign(itemSet.low, itemSet.high);
  if (setCount > 1) step.passedSet.clear();
}

function addFault(fault: Fault, number: i32 = 0): usize {
  addStep(StepKind.Malformed, fault, number);
  return ABANDONED;
}

function compileBalanced(at: usize, end: usize): usize {
  if (at + 2 > end) return addFault(Fault.BalanceArguments);
  addStep(StepKind.Balanced, readByte(at), readByte(at + 1));
  return at + 2;
}

function compileFrontier(at: usize, end: usize): usize {
  if (readByte(at) != Char.OpenBracket) return addFault(Fault.FrontierWithoutSet);
  itemSet.clear();
  at = readBrackets(at + 1, end);
  if (at != ABANDONED) addStep(StepKind.Frontier);
  return at;
}

/** Something that matches one byte, and its quantifier if it has one. */
function compileRepetition(at: usize, end: usize): usize {
  let byte = readByte(at++);
  let isLiteral = false;
  itemSet.clear();
  if (byte == Char.Dot) {
    itemSet.invert();
  } else if (byte == Char.OpenBracket) {
    at = readBrackets(at, end);
    if (at == ABANDONED) return at;
  } else if (byte == Char.Percent) {
    if (at == end) return addFault(Fault.EndsWithEscape);
    byte = readByte(at++);
    isLiteral = !addEscape(byte);
  } else {
    itemSet.add(byte);
    isLiteral = true;
  }

  const quantifier = readByte(at);
  if (quantifier == Char.Star) addStep(StepKind.Greedy, 0);
  else if (quantifier == Char.Plus) addStep(StepKind.Greedy, 1);
  else if (quantifier == Char.Minus) addStep(StepKind.Lazy);
  else if (quantifier == Char.Question) addStep(StepKind.Optional);
  else {
    addStep(isLiteral ? StepKind.Byte : StepKind.One, byte);
    return at;
  }
  return at + 1;
}

/** Reads from after a `[` into `itemSet`. */
function readBrackets(at: usize, end: usize): usize {
  const isNegated = readByte(at) == Char.Caret;
  if (isNegated) at++;
  // The first member may be a `]`.
  let close = at;
  do close += readByte(close) == Char.Percent ? 2 : 1;
  while (close < end && readByte(close) != Char.CloseBracket);
  if (close >= end) return addFault(Fault.UnclosedSet);

  while (at < close) {
    const byte = readByte(at++);
    if (byte == Char.Percent) {
      addEscape(readByte(at++));
    } else if (readByte(at) == Char.Minus && at + 1 < close) {
      itemSet.addRange(byte, readByte(at + 1));
      at += 2;
    } else {
      itemSet.add(byte);
    }
  }
  if (isNegated) itemSet.invert();
  return close + 1;
}

/** Adds what `%` and `byte` stand for to `itemSet`. Returns whether that is a class. */
function addEscape(byte: i32): boolean {
  const ranges = classRanges(byte | CASE_BIT);
  if (ranges.length == 0) {
    itemSet.add(byte);
    return false;
  }
  spareSet.clear();
  for (let index = 0; index < ranges.length; index += 2) {
    spareSet.addRange(ranges.charCodeAt(index), ranges.charCodeAt(index + 1));
  }
  if ((byte & CASE_BIT) == 0) spareSet.invert();
  itemSet.addAll(spareSet);
  return true;
}

/** The first and last byte of each range in a class. */
function classRanges(letter: i32): string {
  switch (letter) {
    case Char.a:
      return "AZaz";
    case Char.c:
      return "\x00\x1f\x7f\x7f";
    case Char.d:
      return "09";
    case Char.g:
      return "!~";
    case Char.l:
      return "az";
    case Char.p:
      return "!/:@[`{~";
    case Char.s:
      return "\t\r  ";
    case Char.u:
      return "AZ";
    case Char.w:
      return "09AZaz";
    case Char.x:
      return "09AFaf";
    case Char.z:
      return "\x00\x00";
    default:
      return "";
  }
}

/**
 * Finds the bytes before which the steps from `step` on might do anything but fail. At the end of the
 * subject they always might.
 */
function findLeadingBytes(step: Step, leading: ByteSet): void {
  leading.clear();
  for (; ; step = step.next) {
    switch (i32(step.kind)) {
      case StepKind.OpenCapture:
      case StepKind.CloseCapture:
      case StepKind.PositionCapture:
        break;
      case StepKind.Byte:
      case StepKind.Balanced:
        leading.add(step.operand);
        return;
      case StepKind.One:
      case StepKind.Frontier:
        leading.addAll(step.set);
        return;
      case StepKind.Optional:
      case StepKind.Greedy:
      case StepKind.Lazy:
        leading.addAll(step.set);
        if (step.operand > 0) return;
        break;
      case StepKind.SubjectEnd:
        return;
      default:
        leading.clear();
        leading.invert();
        return;
    }
  }
}

/** Spares repetitions from stopping where what follows them cannot start. */
function pruneChoices(step: Step): void {
  for (; step.kind != StepKind.Accept; step = step.next) {
    if (step.kind == StepKind.Lazy) {
      findLeadingBytes(step.next, spareSet);
      step.passedSet.addAll(step.set);
      step.passedSet.removeAll(spareSet);
    } else if (step.kind == StepKind.Greedy) {
      findLeadingBytes(step.next, spareSet);
      if (!step.set.overlaps(spareSet)) step.kind = u8(StepKind.Possessive);
    }
  }
}
