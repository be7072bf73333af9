// An instruction that has called a metamethod tries that way first. Operators and calls are here, and the
// reads and writes of keys in `proxies.ts`.

import { Op, type Instruction } from "../../../../decoder/index.ts";
import { Layout } from "../../../../generated/layout.ts";
import { SeenAccess, SeenBranch, SeenIteration, SeenOperands } from "../../../../abi/feedback.ts";
import { LOOP_CONTROL_REGISTERS, Metamethod, TableFlag, Tag } from "../../../../abi/tags.ts";
import { ARITHMETIC } from "../../arithmetic-ops.ts";
import { eventsOf } from "../../metamethod-ops.ts";
import type { Builder } from "../builder/builder.ts";
import { countWanted } from "../builder/scope.ts";
import {
  asAny,
  boolean,
  hasTag,
  integer,
  isTruthy,
  NIL,
  number,
  type Value,
} from "../builder/values.ts";
import { MAX_INLINED_ARGUMENTS } from "../calls/inlining.ts";
import { countOf, openResults, wantedBy } from "../calls/results.ts";
import { enterIteration } from "../control/generic-loops.ts";
import { jumpIf } from "../control/jumps.ts";
import { fieldOf, isNotNil, stringMetatableLacking } from "../objects/objects.ts";
import { operandsOf } from "../operators/arithmetic.ts";
import { handlerOf, haveKnownShapes, ownersLike, type Overload } from "./handlers.ts";
import {
  callHandler,
  callMetamethod,
  canCallMetamethod,
  requireResult,
} from "./metamethod-calls.ts";
import { overloadedRead, overloadedWrite } from "./proxies.ts";

/** `plainly` translates the instruction as if it had called none. */
export function translateOverloaded(
  b: Builder,
  instruction: Instruction,
  plainly: () => void,
): void {
  const overload = b.isGeneric ? undefined : overloadOf(b, instruction);
  if (!overload) return plainly();
  b.attempt(overload.isOnlyWay, overload.translate, () => (b.moveTo(instruction.pc), plainly()));
}

function overloadOf(b: Builder, instruction: Instruction): Overload | undefined {
  const event = eventsOf(instruction.op)!.at(-1);
  if (event === Metamethod.Call) return overloadedCall(b, instruction);
  if (!canCallMetamethod(b)) return undefined;
  if (instruction.op in ARITHMETIC)
    return overloadedOperator(b, instruction, operandsOf(b, instruction));
  switch (event) {
    case Metamethod.Index:
      return overloadedRead(b, instruction);
    case Metamethod.NewIndex:
      return overloadedWrite(b, instruction);
    case Metamethod.Length:
      return overloadedLength(b, instruction);
    case Metamethod.Iterate:
      return overloadedIteration(b, instruction);
    case Metamethod.Concat:
      return instruction.c === instruction.b + 1
        ? overloadedOperator(b, instruction, b.readRange(instruction.b, 2))
        : undefined;
    default:
      return overloadedComparison(b, instruction);
  }
}

/** Arithmetic, and `..` of two values. */
function overloadedOperator(
  b: Builder,
  instruction: Instruction,
  operands: readonly Value[],
): Overload | undefined {
  const isLeft = (b.seen & SeenOperands.LeftHandler) !== 0;
  const owner = operands[isLeft ? 0 : 1]!;
  const owners = ownersLike(b, owner);
  if (!owners) return undefined;
  const isConcat = instruction.op === Op.Concat;
  const translate = (): void => {
    if (!isLeft) b.expect(operands[0]!, isConcat ? Tag.String : Tag.Number);
    if (!isLeft && isConcat) stringMetatableLacking(b, Metamethod.Concat);
    const typed = b.expectObject(owner, owners.tag);
    const handler = handlerOf(b, typed, owners);
    const note = isConcat ? integer(b.i64(instruction.b)) : undefined;
    const values = operands.map((operand) => (operand === owner ? typed : operand));
    b.write(instruction.a, callMetamethod(b, handler, values, 1, { note })[0]!);
  };
  return {
    isOnlyWay: b.seen === (isLeft ? SeenOperands.LeftHandler : SeenOperands.RightHandler),
    translate,
  };
}

function overloadedLength(b: Builder, instruction: Instruction): Overload | undefined {
  const owners = ownersLike(b, b.read(instruction.b));
  if (!owners) return undefined;
  const translate = (): void => {
    const owner = b.expectObject(b.read(instruction.b), owners.tag);
    const result = callMetamethod(b, handlerOf(b, owner, owners), [owner, NIL], 1)[0]!;
    requireResult(b, hasTag(b, result, Tag.Number), NIL);
    const isTyped = result.kind === "whole" || result.kind === "number";
    b.write(
      instruction.a,
      isTyped ? result : number(b.op("f64.reinterpret", asAny(b, result).payload)),
    );
  };
  return { isOnlyWay: b.seen === SeenAccess.Other, translate };
}

function overloadedComparison(b: Builder, instruction: Instruction): Overload | undefined {
  const { op, a, aux } = instruction;
  const owners = ownersLike(b, b.read(aux)) && ownersLike(b, b.read(a));
  // Without `__le`, `a <= b` is `not (b < a)`.
  const isReversed = owners?.event !== eventsOf(op)![0];
  if (!owners || (isReversed && !haveKnownShapes(owners))) return undefined;
  const translate = (): void => {
    const operands = [a, aux].map((register) => b.expectObject(b.read(register), owners.tag));
    const [handler, other] = operands.map((operand) => handlerOf(b, operand, owners));
    b.check(b.op("i32.eq", handler!.node, other!.node));
    const note = boolean(b.i32(Number(isReversed)));
    const [result] = callMetamethod(b, handler!, isReversed ? operands.toReversed() : operands, 1, {
      note,
    });
    const jumpsIfTrue = op === Op.JumpIfEqual || op === Op.JumpIfLess || op === Op.JumpIfLessEqual;
    const truth = isTruthy(b, result!);
    if (b.isReachable) jumpIf(b, instruction, jumpsIfTrue === isReversed ? b.not(truth) : truth);
  };
  return { isOnlyWay: !(b.seen & (SeenBranch.Numbers | SeenBranch.Plain)), translate };
}

function overloadedIteration(b: Builder, instruction: Instruction): Overload | undefined {
  const { a } = instruction;
  const owners = ownersLike(b, b.read(a));
  if (!owners) return undefined;
  const translate = (): void => {
    const owner = b.expectObject(b.read(a), owners.tag);
    const results = callMetamethod(b, handlerOf(b, owner, owners), [owner], LOOP_CONTROL_REGISTERS);
    requireResult(b, isNotNil(b, results[0]!), NIL);
    results.forEach((value, offset) => b.write(a + offset, value));
    enterIteration(b, instruction);
  };
  return { isOnlyWay: !(b.seen & SeenIteration.Table), translate };
}

/** `__call` takes the place of what was called, which becomes its first argument. A script may yield in it. */
function overloadedCall(b: Builder, instruction: Instruction): Overload | undefined {
  const { a } = instruction;
  const argumentCount = countOf(b, a + 1, instruction.b);
  const owners = ownersLike(b, b.read(a));
  if (!owners || argumentCount === undefined || argumentCount >= MAX_INLINED_ARGUMENTS)
    return undefined;
  const translate = (): void => {
    const owner = b.expectObject(b.read(a), owners.tag);
    if (owners.tag === Tag.Table)
      b.check(b.not(b.op("i32.and", fieldOf(b, Layout.Table.flags, owner), TableFlag.RecordShape)));
    const handler = handlerOf(b, owner, owners);
    const wanted = wantedBy(b, instruction);
    callHandler(b, handler, a, [owner, ...b.readRange(a + 1, argumentCount)], wanted, false);
    openResults(b, instruction, countWanted(wanted));
    b.moveTo(instruction.next);
  };
  return { isOnlyWay: !b.site.targets?.length, translate };
}
