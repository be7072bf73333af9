import { jumpTarget, Op, type Instruction } from "../../../../decoder/index.ts";
import { SeenRange } from "../../../../abi/feedback.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Speculation } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { jump, jumpBack, jumpIf } from "./jumps.ts";
import {
  asAny,
  floatOf,
  hasTag,
  INT32_RANGE,
  isNumeric,
  number,
  numberConstant,
  whole,
  type Value,
  type WholeValue,
} from "../builder/values.ts";

/** A numeric loop's registers, in order. */
type Range = [limit: Value, step: Value, index: Value];
type WholeRange = [limit: WholeValue, step: WholeValue, index: WholeValue];

function readRange(b: Builder, first: number): Range {
  return b.readRange(first, 3) as Range;
}

/** For registers that hold numbers unless the bytecode is hostile, and then it does not matter. */
function assumeNumber(b: Builder, value: Value): Value {
  return isNumeric(value) ? value : number(b.op("f64.reinterpret", asAny(b, value).payload));
}

/** Whether the loop counts in integers, in a known direction. */
function isWholeRange(range: Range): range is WholeRange {
  const step = range[1];
  return (
    range.every((value) => value.kind === "whole") &&
    step.kind === "whole" &&
    (step.min > 0 || step.max < 0)
  );
}

function isInRange(b: Builder, range: Range): Node {
  if (isWholeRange(range)) {
    const [limit, step, index] = range;
    return step.min > 0
      ? b.op("i64.le_s", index.node, limit.node)
      : b.op("i64.le_s", limit.node, index.node);
  }
  const [limit, step, index] = range.map((value) => floatOf(b, value)) as [Node, Node, Node];
  return b.select(
    b.op("f64.lt", 0, step),
    b.op("f64.le", index, limit),
    b.op("f64.le", limit, index),
  );
}

/** The index of a loop that goes on, with bounds that hold for all its remaining turns. */
function boundedIndex(range: Range): Value {
  if (!isWholeRange(range)) return range[2];
  const [limit, step, { node, min, max }] = range;
  return step.min > 0
    ? whole(node, Math.min(min, limit.max), limit.max)
    : whole(node, limit.min, Math.max(max, limit.min));
}

/** Checks the registers against what the loop's FORNPREP has seen, and gives them the best form. */
function specialize(b: Builder, first: number, seen: number): Range {
  const range = [0, 1, 2].map((offset) => b.expect(b.read(first + offset), Tag.Number)) as Range;
  const direction = seen & (SeenRange.StepUp | SeenRange.StepDown);
  if (direction !== SeenRange.StepUp && direction !== SeenRange.StepDown) return range;
  const sign = direction === SeenRange.StepUp ? 1 : -1;

  let [limit, step, index] = range;
  if (!(seen & SeenRange.Stride)) {
    b.check(b.op("f64.eq", floatOf(b, step), sign));
    step = numberConstant(b, sign);
  }
  if (seen & SeenRange.Fraction) return [limit, step, index];

  const stride = b.expectRange(
    b.expectWhole(step),
    sign > 0 ? { min: 1, max: INT32_RANGE.max } : { min: INT32_RANGE.min, max: -1 },
  );
  const lowEnd = seen & SeenRange.Negative ? INT32_RANGE : { min: 0, max: INT32_RANGE.max };
  index = b.expectRange(b.expectExactlyWhole(index), sign > 0 ? lowEnd : INT32_RANGE);
  if (limit.kind !== "whole")
    limit = number(b.op(sign > 0 ? "f64.floor" : "f64.ceil", floatOf(b, limit)));
  return [b.expectRange(b.expectWhole(limit), sign > 0 ? INT32_RANGE : lowEnd), stride, index];
}

export function translateRangeStart(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const { a } = instruction;
  let range: Range;
  if (b.maySpeculate()) {
    range = specialize(b, a, b.seen);
  } else {
    const areNumbers = b.all(...readRange(b, a).map((value) => hasTag(b, value, Tag.Number)));
    b.either(
      areNumbers,
      () => undefined,
      () => void b.runSlowly(instruction, "coerceRange"),
      false,
    );
    range = readRange(b, a).map((value) => assumeNumber(b, value)) as Range;
  }
  jumpIf(b, instruction, b.not(isInRange(b, range)), () => writeRange(b, a, range));
}

function writeRange(b: Builder, first: number, range: Range): void {
  [range[0], range[1], boundedIndex(range)].forEach((value, offset) =>
    b.write(first + offset, value),
  );
}

/** For on-stack replacement, which enters a loop in the middle of its run, at `header`. */
export function resumeRange(b: Builder, step: Instruction, header: number): void {
  const start = b.scope.analysis.instructionAt(header - 1) as Instruction | undefined;
  if (
    start?.op !== Op.ForNumberPrepare ||
    start.a !== step.a ||
    !b.maySpeculate(Speculation.LoopTypes)
  )
    return;
  b.speculation = Speculation.LoopTypes;
  const range = specialize(b, step.a, b.scope.profile.seen[start.pc]!);
  b.check(isInRange(b, range));
  writeRange(b, step.a, range);
}

export function translateRangeStep(b: Builder, instruction: Instruction): void {
  const { a } = instruction;
  const range = readRange(b, a).map((value) => assumeNumber(b, value)) as Range;
  const [limit, step, index] = range;
  const isExact =
    isWholeRange(range) &&
    [range[2].min + range[1].min, range[2].max + range[1].max].every(Number.isSafeInteger);
  const next = isExact
    ? whole(
        b.op("i64.add", range[2].node, range[1].node),
        range[2].min + range[1].min,
        range[2].max + range[1].max,
      )
    : number(b.op("f64.add", floatOf(b, index), floatOf(b, step)));

  const repeat = (): void => {
    b.write(a + 2, boundedIndex([limit, step, next]));
    jumpBack(b, jumpTarget(instruction)!);
  };
  b.branch(
    isInRange(b, [limit, step, next]),
    repeat,
    () => (b.write(a + 2, next), jump(b, instruction.next)),
  );
}
