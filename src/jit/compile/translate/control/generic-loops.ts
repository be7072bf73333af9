// The registers of a generic loop are described in `interp/instructions/loops.ts`.

import { AUX_FLAG, jumpTarget, Op, type Instruction } from "../../../../decoder/index.ts";
import { Layout } from "../../../../generated/layout.ts";
import { SeenIteration } from "../../../../abi/feedback.ts";
import { MAX_TABLE_BITS } from "../../../../abi/limits.ts";
import {
  KEY_TAG_MASK,
  LOOP_CONTROL_REGISTERS,
  Metamethod,
  Tag,
  TRAVERSAL_END,
} from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { callTargets } from "../calls/calls.ts";
import { elementAddress } from "../objects/elements.ts";
import { jump, jumpBack } from "./jumps.ts";
import {
  fieldOf,
  isDictionaryShape,
  isNotNil,
  lacksMetamethod,
  loadScratch,
  nodeAddress,
  scratchAddress,
} from "../objects/objects.ts";
import { variableCountOf } from "../bytecode/registers.ts";
import type { Arrival } from "../builder/scope.ts";
import { stepBackTo } from "../builder/steps.ts";
import {
  asAny,
  hasTag,
  integer,
  loadValue,
  NIL,
  object,
  unsigned,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

const BEYOND_ARRAY = SeenIteration.Fields | SeenIteration.Hash | SeenIteration.Hole;

/** FORGPREP and its forms, together with the loop's first step. */
export function translateIterationStart(b: Builder, instruction: Instruction): void {
  const { seen } = b;
  if (b.exitsAsCold(seen !== 0)) return;
  const { op, a } = instruction;
  const startWalk = (): void => {
    const table = b.expectObject(b.read(op === Op.ForEachPrepare ? a : a + 1), Tag.Table);
    if (op === Op.ForEachPrepare) {
      b.check(
        b.all(
          lacksMetamethod(b, table, Metamethod.Iterate),
          lacksMetamethod(b, table, Metamethod.Call),
        ),
      );
    } else {
      b.expectSafeEnvironment();
      b.check(
        op === Op.ForEachPreparePairs
          ? hasTag(b, b.read(a + 2), Tag.Nil)
          : b.op("f64.eq", b.expectFloat(b.read(a + 2)), 0),
      );
    }
    [NIL, table, integer(b.i64(0))].forEach((value, offset) => b.write(a + offset, value));
  };
  const startCalls = (): void => void b.expect(b.read(a), Tag.Function);
  const callsFunction = seen === SeenIteration.Function && op === Op.ForEachPrepare;
  b.attempt(
    callsFunction || seen === SeenIteration.Table,
    callsFunction ? startCalls : startWalk,
    () => void b.runSlowly(instruction),
  );
  enterIteration(b, instruction);
}

/** The first step of a loop whose FORGPREP has filled in its registers. */
export function enterIteration(b: Builder, instruction: Instruction): void {
  if (!b.isReachable) return;
  const step = b.scope.analysis.loopStepOf(instruction);
  if (jumpTarget(instruction) !== step.pc) stepBackTo(b, step.pc);
  b.moveTo(step.pc);
  translateIterationStep(b, step);
}

/** For on-stack replacement, which enters a loop in the middle of its run. */
export function resumeIteration(b: Builder, step: Instruction): void {
  if (
    !b.maySpeculate(Speculation.LoopTypes) ||
    b.scope.profile.seen[step.pc]! & SeenIteration.Function
  )
    return;
  b.speculation = Speculation.LoopTypes;
  [Tag.Nil, Tag.Table, Tag.Integer].forEach((tag, offset) =>
    b.expect(b.read(step.a + offset), tag),
  );
}

export function translateIterationStep(b: Builder, instruction: Instruction): void {
  const { a } = instruction;
  const continuing: Arrival[] = [];
  const finished: Arrival[] = [];
  const isWalking = b.all(hasTag(b, b.read(a), Tag.Nil), hasTag(b, b.read(a + 1), Tag.Table));
  const walk = (): void => {
    const state = b.read(a + 1);
    const table =
      state.kind === "object"
        ? state
        : object(Tag.Table, b.op("i32.wrap", asAny(b, state).payload), b.block.anchor);
    walkTable(b, instruction, table, continuing, finished);
  };
  b.branch(isWalking, walk, () => callGenerator(b, instruction, continuing, finished));

  b.resume(continuing);
  jumpBack(b, jumpTarget(instruction)!);
  b.moveTo(instruction.next);
  b.resume(finished, true);
  jump(b, instruction.next);
}

function walkTable(
  b: Builder,
  instruction: Instruction,
  table: ObjectValue,
  continuing: Arrival[],
  finished: Arrival[],
): void {
  const { a } = instruction;
  const position = b.op("i32.wrap", asAny(b, b.read(a + 2)).payload);
  // A type that is known on the way into the loop's body spares each turn a register, and a check.
  const yieldsTables =
    (b.seen & (SeenIteration.Array | BEYOND_ARRAY)) !== 0 &&
    !(b.seen & SeenIteration.OtherValue) &&
    variableCountOf(instruction) > 1 &&
    b.skipsColdCode;
  const yieldEntry = (next: Node, key: Value, held: Value): void => {
    const value = yieldsTables ? b.expect(held, Tag.Table) : held;
    b.write(a + 2, integer(b.op("i64.extend_u", next)));
    for (let variable = 0; variable < variableCountOf(instruction); variable++) {
      b.write(a + LOOP_CONTROL_REGISTERS + variable, [key, value][variable] ?? NIL);
    }
    b.arrive(continuing);
  };

  const elsewhere: Arrival[] = [];
  const tryElement = (): void => {
    const value = loadValue(
      b,
      Alias.element,
      elementAddress(b, table, position),
      0,
      b.block.anchor,
    );
    const next = b.op("i32.add", position, 1);
    const found = (held: Value): void =>
      yieldEntry(next, unsigned(b, next, 2 ** MAX_TABLE_BITS), held);
    if (!yieldsTables) {
      return b.branch(
        isNotNil(b, value),
        () => found(value),
        () => b.arrive(elsewhere),
      );
    }
    b.branch(
      hasTag(b, value, Tag.Table),
      () => found(object(Tag.Table, b.op("i32.wrap", value.payload), b.block.anchor)),
      () => (b.expect(value, Tag.Nil), b.arrive(elsewhere)),
    );
  };
  const isIpairs = (instruction.aux & AUX_FLAG) !== 0;
  if (isIpairs || b.seen & SeenIteration.Array || !(b.seen & BEYOND_ARRAY)) {
    b.branch(
      b.op("i32.lt_u", position, fieldOf(b, Layout.Table.arraySize, table)),
      tryElement,
      () => b.arrive(elsewhere),
    );
    b.resume(elsewhere);
  }
  if (isIpairs) return b.arrive(finished);

  const size = fieldOf(b, Layout.Table.arraySize, table);
  const shape = fieldOf(b, Layout.Table.shape, table);
  const inCore = (): void => {
    const next = b.callCore(
      "nextEntry",
      [Alias.scratch],
      table.node,
      position,
      scratchAddress(b, 0),
    );
    const isOver = b.op("i32.eq", next, TRAVERSAL_END);
    if (b.seen & BEYOND_ARRAY || !b.skipsColdCode) {
      b.branch(
        b.not(isOver),
        () => yieldEntry(next, loadScratch(b, 0), loadScratch(b, 1)),
        () => b.arrive(finished),
      );
    } else {
      b.check(isOver);
      b.arrive(finished);
    }
  };
  const nodes = b.seen & (SeenIteration.Fields | SeenIteration.Hash);
  if (nodes === SeenIteration.Fields || nodes === SeenIteration.Hash) {
    tryNode(b, table, b.op("i32.sub", position, size), nodes === SeenIteration.Hash, (key, value) =>
      yieldEntry(b.op("i32.add", position, 1), key, value),
    );
    return inCore();
  }
  const isAtEnd = b.all(b.op("i32.eq", position, size), b.not(b.get(Layout.Shape.hashSize, shape)));
  b.branch(isAtEnd, () => b.arrive(finished), inCore);
}

/** Passes the entry of node `index` to `found` if there is one, and goes on where there is none. */
function tryNode(
  b: Builder,
  table: ObjectValue,
  index: Node,
  isDictionary: boolean,
  found: (key: Value, value: Value) => void,
): void {
  const missed: Arrival[] = [];
  const unless = (condition: Node, next: () => void): void =>
    b.branch(condition, next, () => b.arrive(missed));
  const shape = fieldOf(b, Layout.Table.shape, table);
  const storage = fieldOf(b, Layout.Table.storage, table);
  // A dictionary's shape has no layout, and null reads as a hash part of no nodes.
  const hash = isDictionary
    ? b.select(isDictionaryShape(b, shape), storage, b.i32(0))
    : b.get(Layout.Shape.layout, shape);

  unless(b.op("i32.lt_u", index, b.get(Layout.HashPart.size, hash)), () => {
    const node = nodeAddress(b, hash, index);
    const held = loadValue(b, Alias.entry, node, 0, b.block.anchor);
    const stored = loadValue(b, Alias.entry, node, Layout.Node.keyPayload.offset, b.block.anchor);
    unless(isNotNil(b, held), () => {
      if (isDictionary) {
        const withoutLink = b.i64((-1n << 32n) | BigInt(KEY_TAG_MASK));
        return found({ ...stored, tagWord: b.op("i64.and", stored.tagWord, withoutLink) }, held);
      }
      const value = loadValue(
        b,
        Alias.entry,
        b.offset(storage, b.op("i32.wrap", held.payload)),
        0,
        b.block.anchor,
      );
      unless(isNotNil(b, value), () =>
        found(object(Tag.String, b.op("i32.wrap", stored.payload), b.block.anchor), value),
      );
    });
  });
  b.resume(missed);
}

function callGenerator(
  b: Builder,
  instruction: Instruction,
  continuing: Arrival[],
  finished: Arrival[],
): void {
  if (b.exitsAsCold((b.seen & SeenIteration.Function) !== 0)) return;
  const { a } = instruction;
  const callee = a + LOOP_CONTROL_REGISTERS;
  b.readRange(a, LOOP_CONTROL_REGISTERS).forEach((value, offset) =>
    b.write(callee + offset, value),
  );
  // No instruction reads those, so the call has to be told that they are live.
  b.state.openResults = { start: b.slotOf(callee), end: b.slotOf(callee + LOOP_CONTROL_REGISTERS) };
  const returns: Arrival[] = [];
  const finish = (): void => {
    b.state.openResults = undefined;
    b.arrive(returns);
  };
  const argumentCount = LOOP_CONTROL_REGISTERS - 1;
  callTargets(
    b,
    { register: callee, argumentCount, wanted: variableCountOf(instruction), finish },
    true,
  );
  b.resume(returns);
  const first = b.read(callee);
  b.write(a + 2, first);
  b.branch(
    isNotNil(b, first),
    () => b.arrive(continuing),
    () => b.arrive(finished),
  );
}
