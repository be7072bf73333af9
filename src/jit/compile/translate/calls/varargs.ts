// A function that takes varargs has a copy of itself and of its named parameters above its arguments, so
// the varargs lie just below its frame. Those of an inlined function are values like any others.

import type { Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { MANY_VARARGS } from "../../../../abi/feedback.ts";
import { MAX_STACK_SLOTS } from "../../../../abi/limits.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import {
  loadValue,
  NIL,
  numberConstant,
  storeValue,
  unsigned,
  type Value,
} from "../builder/values.ts";
import { deliverResults, onlyCountIn } from "./results.ts";

export function bytesOf(b: Builder, slots: Node): Node {
  return b.op("i32.shl", slots, Math.log2(SIZE_OF.Value));
}

/** Lays out the frame of an inlined function that was called in `slot`. Returns its base. */
export function spreadVarargs(
  b: Builder,
  slot: number,
  parameterCount: number,
  varargCount: number,
): number {
  const copy = slot + 1 + parameterCount + varargCount;
  for (let index = 0; index <= parameterCount; index++) {
    b.writeSlot(copy + index, b.readSlot(slot + index));
    if (index > 0) b.writeSlot(slot + index, NIL);
  }
  return copy + 1;
}

/** The same in the stack, for the unit's own function, whose missing arguments have been padded. */
export function spreadOwnVarargs(
  b: Builder,
  callee: Node,
  argumentCount: Node,
  parameterCount: number,
  frame: Node,
): Node {
  const excess = b.op("i32.sub", argumentCount, parameterCount);
  const count = b.select(b.op("i32.lt_s", excess, 0), b.i32(0), excess);
  const copy = b.offset(b.offset(callee, bytesOf(b, count)), (1 + parameterCount) * SIZE_OF.Value);
  for (let index = 0; index <= parameterCount; index++) {
    const offset = index * SIZE_OF.Value;
    storeValue(b, Alias.stack, copy, offset, loadValue(b, Alias.stack, callee, offset));
    if (index > 0) storeValue(b, Alias.stack, callee, offset, NIL);
  }
  b.set(Layout.Frame.count, frame, count);
  return b.offset(copy, SIZE_OF.Value);
}

function ownCount(b: Builder): Node {
  return b.get(Layout.Frame.count, b.frame());
}

export function countVarargs(b: Builder): Value {
  const known = b.scope.caller?.varargCount;
  return known === undefined ? unsigned(b, ownCount(b), MAX_STACK_SLOTS) : numberConstant(b, known);
}

/** Of the unit's own function. */
export function firstVararg(b: Builder, count = ownCount(b)): Node {
  return b.op("i32.sub", b.slotAddress(-1), bytesOf(b, count));
}

/** The vararg at `index`, from zero; nil beyond the last. */
export function readVararg(b: Builder, index: Node): Value {
  const { base, caller } = b.scope;
  const count = caller?.varargCount;
  if (count !== undefined) return pickSlot(b, base - 1 - count, count, index);
  return loadOrNil(b, Alias.varargs, firstVararg(b), ownCount(b), index);
}

/** The one at `index` of `count` slots; nil beyond the last. */
export function pickSlot(b: Builder, first: number, count: number, index: Node): Value {
  if (index.isConstant) {
    const position = Number(index.value) >>> 0;
    return position < count ? b.readSlot(first + position) : NIL;
  }
  for (let slot = first; slot < first + count; slot++) b.flushSlot(slot);
  return loadOrNil(b, Alias.stack, b.slotAddress(first), b.i32(count), index);
}

/** The one at `index` of `count` values in memory; nil beyond the last. */
export function loadOrNil(
  b: Builder,
  alias: Alias,
  first: Node,
  count: Node,
  index: Node,
  anchor?: Node,
): Value {
  const isPresent = b.op("i32.lt_u", index, count);
  const address = b.offset(first, bytesOf(b, index));
  return loadValue(b, alias, b.select(isPresent, address, b.i32(ADDRESS_OF.ABSENT)), 0, anchor);
}

export function translateVarargs(b: Builder, instruction: Instruction): void {
  for (let index = 0; index < instruction.b - 1; index++)
    b.write(instruction.a + index, readVararg(b, b.i32(index)));
  if (instruction.b > 0) return;
  const start = b.slotOf(instruction.a);
  const values = knownVarargs(b);
  if (values) deliverResults(b, start, values, "all");
  else copyVarargs(b, instruction);
  b.state.openResults = { start, end: values && start + values.length };
}

/** With their count known, whatever takes them can be inlined. */
function knownVarargs(b: Builder): Value[] | undefined {
  const inlined = b.scope.caller?.varargCount;
  if (inlined !== undefined)
    return Array.from({ length: inlined }, (_, index) => readVararg(b, b.i32(index)));
  const length = b.maySpeculate() ? onlyCountIn(b.seen, MANY_VARARGS) : undefined;
  if (length === undefined) return undefined;
  const anchor = b.check(b.op("i32.eq", ownCount(b), length));
  const first = firstVararg(b, b.i32(length));
  return Array.from({ length }, (_, index) =>
    loadValue(b, Alias.varargs, first, index * SIZE_OF.Value, anchor),
  );
}

function copyVarargs(b: Builder, instruction: Instruction): void {
  const start = b.slotOf(instruction.a);
  const inPlace = (): void => {
    const target = b.slotAddress(start);
    const end = b.offset(target, bytesOf(b, ownCount(b)));
    b.check(b.op("i32.le_u", end, b.getState(Layout.State.stackLimit)));
    const writes = [Alias.stack, aliasOf(Layout.State.top)];
    b.callCore("copyValues", writes, target, firstVararg(b), ownCount(b));
    b.noteSideEffect();
  };
  b.forgetFrom(start);
  b.attempt(false, inPlace, () => void b.runSlowly(instruction));
}
