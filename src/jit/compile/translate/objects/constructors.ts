// Instructions that make tables, closures and strings, and those that reach a closure's upvalues.

import { CaptureKind, Op, type Instruction } from "../../../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { SeenUpvalue } from "../../../../abi/feedback.ts";
import { MAX_EXACT_CELL_SIZE, MAX_INLINE_FIELDS, MAX_TABLE_BITS } from "../../../../abi/limits.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf, fieldAlias } from "../../ir/memory.ts";
import type { Link } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { allocateObject, fieldOf, valueBarrier } from "./objects.ts";
import {
  asAny,
  constantValue,
  hasTag,
  loadValue,
  NIL,
  object,
  storeValue,
  tagOf,
  type AnyValue,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

function allocateTable(b: Builder, shape: Link, capacity: number, arraySize: number): ObjectValue {
  const array =
    arraySize === 0 ? b.i32(0) : b.immediate("allocate", "i32", arraySize * SIZE_OF.Value);
  for (let index = 0; index < arraySize; index++)
    storeValue(b, Alias.element, array, index * SIZE_OF.Value, NIL);
  const table = allocateObject(b, Tag.Table, SIZE_OF.Table + capacity * SIZE_OF.Value, capacity);
  b.set(Layout.Table.shape, table.node, b.link(shape));
  b.set(Layout.Table.metatable, table.node, 0);
  b.set(Layout.Table.storage, table.node, b.offset(table.node, SIZE_OF.Table));
  b.set(Layout.Table.array, table.node, array);
  b.set(Layout.Table.arraySize, table.node, arraySize);
  b.set(Layout.Table.boundary, table.node, 0);
  return table;
}

export function translateNewTable(b: Builder, instruction: Instruction): void {
  const fieldCount = (1 << instruction.b) >> 1;
  const arraySize = instruction.aux;
  const { made } = b.site;
  if (made === undefined || arraySize > 2 ** MAX_TABLE_BITS) {
    b.runSlowly(instruction);
  } else if (arraySize * SIZE_OF.Value > MAX_EXACT_CELL_SIZE) {
    b.write(instruction.a, object(Tag.Table, b.callCore("newTable", [], arraySize, fieldCount)));
  } else {
    b.write(
      instruction.a,
      allocateTable(b, made, Math.min(fieldCount, MAX_INLINE_FIELDS), arraySize),
    );
  }
}

export function translateCopyTable(b: Builder, { a, d }: Instruction): void {
  const { template, link } = b.scope.profile.constants[d]!;
  if (!template) return b.write(a, object(Tag.Table, b.callCore("copyTable", [], b.link(link!))));
  const table = allocateTable(b, template.shape, template.capacity, 0);
  template.fields.forEach(({ key, value }, index) => {
    storeValue(
      b,
      fieldAlias(key),
      table.node,
      SIZE_OF.Table + index * SIZE_OF.Value,
      constantValue(b, value),
    );
  });
  b.write(a, table);
}

function upvalueOffset(index: number): number {
  return SIZE_OF.Closure + index * SIZE_OF.Value;
}

/** The entry in the closure's list: the value itself, or its cell. */
function upvalueEntry(b: Builder, closure: ObjectValue, index: number): AnyValue {
  return loadValue(b, Alias.upvalue, closure.node, upvalueOffset(index), closure.proof);
}

/** NEWCLOSURE and DUPCLOSURE. Returns the pc after their captures. */
export function translateClosure(b: Builder, instruction: Instruction): number {
  const { analysis } = b.scope;
  const captures = Array.from({ length: b.site.upvalueCount! }, (_, index) =>
    analysis.instructionAt(instruction.next + index),
  );
  const slow = (): void => void b.runSlowly(instruction);
  if (instruction.op === Op.CopyClosure)
    b.attempt(false, () => reuseClosure(b, instruction, captures), slow);
  else if (upvalueOffset(captures.length) > MAX_EXACT_CELL_SIZE) slow();
  else createClosure(b, instruction, captures);

  for (const { a: kind, b: register } of captures)
    if (kind === CaptureKind.Reference) b.evict(b.slotOf(register));
  return instruction.next + captures.length;
}

function createClosure(
  b: Builder,
  instruction: Instruction,
  captures: readonly Instruction[],
): void {
  // The cells come first, so that running out of memory leaves no closure half made.
  const cells = captures.map(({ a: kind, b: register }) =>
    kind === CaptureKind.Reference
      ? object(Tag.Cell, b.callCore("openCell", [Alias.cell], b.slotAddress(b.slotOf(register))))
      : undefined,
  );
  const environment = b.environment().node;
  const closure = allocateObject(b, Tag.Function, upvalueOffset(captures.length), captures.length);
  b.set(Layout.Closure.code, closure.node, b.link(b.site.made!));
  b.set(Layout.Closure.environment, closure.node, environment);
  captures.forEach((capture, index) => {
    storeValue(
      b,
      Alias.upvalue,
      closure.node,
      upvalueOffset(index),
      cells[index] ?? capturedValue(b, capture, instruction, closure),
    );
  });
  b.write(instruction.a, closure);
  if (cells.some(Boolean)) b.noteSideEffect();
}

/** A local function captures the register that it is about to be stored in. */
function capturedValue(
  b: Builder,
  capture: Instruction,
  instruction: Instruction,
  closure: ObjectValue,
): Value {
  if (capture.a === CaptureKind.Upvalue) return upvalueEntry(b, b.scope.closure, capture.b);
  return capture.b === instruction.a ? closure : b.read(capture.b);
}

function reuseClosure(
  b: Builder,
  instruction: Instruction,
  captures: readonly Instruction[],
): void {
  const shared = b.constant(instruction.d) as ObjectValue;
  b.check(b.op("i32.eq", fieldOf(b, Layout.Closure.environment, shared), b.environment().node));
  const filled = b.check(b.not(fieldOf(b, Layout.Closure.flags, shared)));
  captures.forEach((capture, index) => {
    const held = loadValue(
      b,
      aliasOf(Layout.Closure.flags),
      shared.node,
      upvalueOffset(index),
      filled,
    );
    const wanted = asAny(b, capturedValue(b, capture, instruction, shared));
    // A NaN is not equal to itself, so a closure that captures one is never shared.
    const float = b.op("f64.reinterpret", held.payload);
    const mayDiffer = b.any(
      hasTag(b, held, Tag.Vector),
      b.all(hasTag(b, held, Tag.Number), b.op("f64.ne", float, float)),
    );
    b.check(
      b.all(
        b.op("i64.eq", held.payload, wanted.payload),
        b.op("i64.eq", held.tagWord, wanted.tagWord),
        b.not(mayDiffer),
      ),
    );
  });
  b.write(instruction.a, shared);
}

function cellLocation(b: Builder, entry: AnyValue, anchor: Node): Node {
  return b.get(Layout.Cell.location, b.op("i32.wrap", entry.payload), anchor);
}

export function translateGetUpvalue(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const entry = upvalueEntry(b, b.scope.closure, instruction.b);
  const isCell = hasTag(b, entry, Tag.Cell);
  const readCell = (anchor: Node): void =>
    b.write(instruction.a, loadValue(b, Alias.cell, cellLocation(b, entry, anchor)));
  const readCopy = (): void => b.write(instruction.a, entry);
  if (b.seen === SeenUpvalue.Shared && b.maySpeculate()) {
    readCell(b.check(isCell));
  } else if (b.seen === SeenUpvalue.Copied && b.maySpeculate()) {
    b.check(b.op("i32.ne", tagOf(b, entry), Tag.Cell));
    readCopy();
  } else {
    b.either(isCell, () => readCell(b.block.anchor), readCopy);
  }
}

export function translateSetUpvalue(b: Builder, instruction: Instruction): void {
  const fast = (): void => {
    const cell = b.expectObject(upvalueEntry(b, b.scope.closure, instruction.b), Tag.Cell);
    const value = b.read(instruction.a);
    storeValue(b, Alias.cell, fieldOf(b, Layout.Cell.location, cell), 0, value);
    valueBarrier(b, cell, value);
    b.noteSideEffect();
  };
  b.attempt(true, fast, () => undefined);
}

export function translateCloseUpvalues(b: Builder, { a, pc }: Instruction): void {
  if ((b.scope.analysis.shared?.[pc] ?? 0n) >> BigInt(a) === 0n) return;
  b.callCore(
    "closeCells",
    [Alias.stack, Alias.cell, aliasOf(Layout.Cell.location)],
    b.slotAddress(b.slotOf(a)),
  );
  b.noteSideEffect();
}

export function translateConcat(b: Builder, instruction: Instruction): void {
  if (b.seen !== 0 || !b.maySpeculate()) return void b.runSlowly(instruction);
  const count = instruction.c - instruction.b + 1;
  const first = b.slotOf(instruction.b);
  for (let slot = first; slot < first + count; slot++) b.flushSlot(slot);
  const joined = b.callCore("tryJoin", [], b.slotAddress(first), count);
  b.write(instruction.a, object(Tag.String, joined, b.check(joined)));
}
