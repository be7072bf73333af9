// The sort for comparisons that may run Luau code, fail or contradict each other. Each is made when the
// specification says. It is a state machine in the frame of `sort`: it poses a question, and goes on from
// the answer. So it does not matter to it whether the comparator returns at once or after the task has parked.

import { Metamethod, Tag } from "../../../abi/tags";
import { watchTurn } from "../../../heap/clock";
import { reorderBarrier } from "../../../heap/gc/large-tables";
import { compareStrings } from "../../../heap/objects/string";
import { Table } from "../../../heap/objects/table";
import { exchangeValues } from "../../../heap/objects/value";
import { vm } from "../../../heap/state";
import { lessHandler } from "../../../interp/instructions/comparison";
import { callNested } from "../../../interp/nested-calls";
import { argumentCount, builtinError, chargeElements } from "../../api";
import { takeResult } from "../../callbacks";
import { popRange, postponeSides, Range } from "./ranges";

/** The argument that holds the comparator, or nil. */
export const COMPARATOR = 2;
/** The arguments and the `Progress`. The ranges lie above. */
export const FIXED_SLOTS = 5;

/** What is being asked, in the words of `docs/observable-behaviour.md`. Saves have these numbers. */
export enum Question {
  LastBeforeFirst,
  MiddleBeforeFirst,
  LastBeforeMiddle,
  RisingBeforePivot,
  PivotBeforeFalling,
  BeforeFirstChild,
  BeforeSecondChild,
}

/** The range in hand and the question about it, as three vectors. */
@unmanaged
export class Progress extends Range {
  left: i32;
  right: i32;
  secondTag: Tag;
  question: Question;
  /** The cursor that has stopped; or the position of the element that is sinking. */
  waiting: i32;
  /** How many of the heap's parents have yet to sink. */
  unvisited: i32;
  thirdTag: Tag;
  arraySize: i32;

  @inline get middle(): i32 {
    return (this.first + this.last) >> 1;
  }
  @inline get pivot(): i32 {
    return this.last - 1;
  }
  @inline ask(question: Question, left: i32, right: i32): bool {
    this.question = question;
    this.left = left;
    this.right = right;
    return true;
  }
}

/** @inline */
function progress(): Progress {
  return changetype<Progress>(vm.frame.base.plus(COMPARATOR));
}

/** For a frame that ends with the comparator. */
export function pushProgress(table: Table): void {
  const state = progress();
  state.tag = state.secondTag = state.thirdTag = Tag.Vector;
  state.arraySize = table.arraySize;
  // A save would have what the slots held before.
  state.waiting = state.unvisited = 0;
  vm.top = vm.frame.base.plus(FIXED_SLOTS);
}

/** Sorts the ranges that lie above the first `floor` slots. Returns what `sort` does. */
export function sortObserved(table: Table, floor: i32): i32 {
  return beginRange(table, floor) ? answerQuestions(table, floor) : 0;
}

export function continueSort(): i32 {
  const table = vm.frame.base.table;
  const hasQuestion = advance(table, takeAnswer(table, vm.frame.count) != 0);
  return hasQuestion ? answerQuestions(table, FIXED_SLOTS) : sortObserved(table, FIXED_SLOTS);
}

/**
 * All comparisons are made from this one place. A comparator's branch is often mispredicted, and with several
 * places its return would be too.
 */
function answerQuestions(table: Table, floor: i32): i32 {
  while (true) {
    const answer = compare(table, progress().left, progress().right);
    if (answer < 0) return answer;
    if (!advance(table, answer != 0) && !beginRange(table, floor)) return 0;
  }
}

/**
 * Gives 0 or 1, or the `Status` of the call. This is `callBackWith` for a callee that is always in one place.
 * @inline
 */
function compare(table: Table, leftPosition: i32, rightPosition: i32): i32 {
  const left = table.array.plus(leftPosition);
  const right = table.array.plus(rightPosition);
  const frame = vm.frame;
  const base = frame.base;
  let comparator = base.plus(COMPARATOR - 1);
  if (!comparator.isFunction) {
    if (left.isNumber && right.isNumber) return i32(left.number < right.number);
    if (left.isString && right.isString) return i32(compareStrings(left.string, right.string) < 0);
    comparator = lessHandler(left, right, Metamethod.Less);
  }
  const callee = base.plus(frame.calleeIndex);
  callee.set(comparator);
  callee.plus(1).set(left);
  callee.plus(2).set(right);
  const count = callNested(callee, 2);
  return count < 0 ? count : takeAnswer(table, count);
}

/** @inline */
function takeAnswer(table: Table, count: i32): i32 {
  const answer = takeResult(count).isTruthy;
  if (table.arraySize != progress().arraySize) builtinError("table modified during sorting");
  return i32(answer);
}

function raiseInvalidOrder(): void {
  builtinError("invalid order function for sorting");
}

// Each of the rest returns whether it has posed a question.

function beginRange(table: Table, floor: i32): bool {
  if (argumentCount() == floor) return false;
  const range = popRange();
  vm.frame.calleeIndex = argumentCount();
  const state = progress();
  const first = (state.first = range.first);
  const last = (state.last = range.last);
  state.allowance = range.allowance;
  chargeElements(last - first);
  if (state.allowance != 0) return state.ask(Question.LastBeforeFirst, last, first);
  state.unvisited = (last - first + 1) >> 1;
  return sinkNext(table, state);
}

/** @inline */
function advance(table: Table, answer: bool): bool {
  const state = progress();
  if (state.question == Question.RisingBeforePivot) {
    const rising = state.left;
    if (answer) {
      if (rising > state.right) raiseInvalidOrder();
      state.left = rising + 1;
      return true;
    }
    state.ask(Question.PivotBeforeFalling, state.right, state.waiting - 1);
    state.waiting = rising;
    return true;
  }
  if (state.question != Question.PivotBeforeFalling) return advanceElsewhere(table, state, answer);
  const falling = state.right;
  if (answer) {
    if (falling == state.first) raiseInvalidOrder();
    state.right = falling - 1;
    return true;
  }
  const rising = state.waiting;
  if (falling < rising) return endPartition(table, state);
  state.waiting = falling;
  exchange(table, falling, rising);
  return state.ask(Question.RisingBeforePivot, rising + 1, state.left);
}

/**
 * For the few questions that are no part of a partition.
 * @noinline
 */
function advanceElsewhere(table: Table, state: Progress, answer: bool): bool {
  const left = state.left;
  const right = state.right;
  switch (state.question) {
    case Question.LastBeforeFirst:
      if (answer) exchange(table, left, right);
      return state.middle != right && state.ask(Question.MiddleBeforeFirst, state.middle, right);
    case Question.MiddleBeforeFirst:
      if (!answer) return state.ask(Question.LastBeforeMiddle, state.last, left);
    // Falls through.
    case Question.LastBeforeMiddle:
      if (answer) exchange(table, left, right);
      return beginPartition(table, state);
    default:
      return sinkPast(table, state, answer ? right : left);
  }
}

function beginPartition(table: Table, state: Progress): bool {
  if (state.middle == state.pivot) return false;
  exchange(table, state.middle, state.pivot);
  state.waiting = state.pivot;
  return state.ask(Question.RisingBeforePivot, state.first + 1, state.pivot);
}

function endPartition(table: Table, state: Progress): bool {
  exchange(table, state.pivot, state.waiting);
  postponeSides(state.first, state.waiting, state.last, state.allowance);
  return false;
}

/** Sinks a parent of the heap that has not been visited, or failing that a new root. */
function sinkNext(table: Table, state: Progress): bool {
  watchTurn(state.last + state.unvisited);
  if (state.unvisited > 0) return sinkFrom(state, state.first + --state.unvisited);
  exchange(table, state.first, state.last--);
  return sinkFrom(state, state.first);
}

/** @inline */
function firstChildOf(state: Progress, position: i32): i32 {
  return 2 * position - state.first + 1;
}

function sinkFrom(state: Progress, position: i32): bool {
  const child = firstChildOf(state, position);
  state.waiting = position;
  return child <= state.last && state.ask(Question.BeforeFirstChild, position, child);
}

/** `greater` is the greater of the two that were asked about. */
function sinkPast(table: Table, state: Progress, greater: i32): bool {
  const secondChild = firstChildOf(state, state.waiting) + 1;
  if (state.question == Question.BeforeFirstChild && secondChild <= state.last)
    return state.ask(Question.BeforeSecondChild, greater, secondChild);
  if (greater == state.waiting) return sinkNext(table, state);
  exchange(table, state.waiting, greater);
  return sinkFrom(state, greater) || sinkNext(table, state);
}

/** @inline */
function exchange(table: Table, left: i32, right: i32): void {
  reorderBarrier(table, left + 1, 1);
  reorderBarrier(table, right + 1, 1);
  exchangeValues(table.array.plus(left), table.array.plus(right));
}
