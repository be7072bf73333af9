// Speculation and control flow, on top of the frame.
//
// An instruction's fast path is written once, with `check` for each thing that it relies on. Where
// feedback gives confidence a failed check is a guard, and deoptimises; elsewhere it is a branch
// to the instruction's slow path.

import { jumpTarget, Op, type Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../../../../generated/layout.ts";
import { Departure, Protection, ROUNDING_BIAS, TableFlag, Tag } from "../../../../abi/tags.ts";
import { Graph, rootOf, type Block, type Node } from "../../ir/graph.ts";
import {
  kindOfUnit,
  SpeculationLevel,
  Speculation,
  type Origin,
  type SiteProfile,
  type UnitRequest,
} from "../../profile.ts";
import { FrameBuilder } from "./frame-builder.ts";
import { LoopForms } from "./loop-forms.ts";
import type { Parts } from "../bytecode/parts.ts";
import { writesRegister } from "../bytecode/registers.ts";
import { copyState, type Arrival } from "./scope.ts";
import {
  constantValue,
  floatOf,
  hasTag,
  INT32_RANGE,
  knownTag,
  object,
  unbox,
  whole,
  asAny,
  type ObjectValue,
  type ScalarValue,
  type Value,
  type WholeValue,
} from "./values.ts";

type Path = () => Node | void;

/** Returns the pc to go on from, if that is not the next instruction's. */
type InstructionTranslator = (b: Builder, instruction: Instruction) => number | void;

const NO_FEEDBACK: SiteProfile = {};

/** The bias trick is exact below this. */
export const MAX_EXACT = 2 ** 51;
const MINUS_ZERO = 1n << 63n;

export class Builder extends FrameBuilder {
  readonly request: UnitRequest;
  /** Here because translation is recursive: an instruction that inlines a call translates others. */
  readonly translateInstruction: InstructionTranslator;
  /** For a unit that is in parts: all of them, and the one that this graph is, unless it is the entry. */
  parts: Parts | undefined = undefined;
  part: number | undefined = undefined;
  /** False after an exit or a jump, until a path arrives. Nodes then go to a block that nothing reaches. */
  isReachable = true;
  /** The kind that the next guard checks, and so the reason for the deoptimisation if it fails. */
  speculation: Speculation = Speculation.Feedback;
  /** The deepest inlining so far, and the bytecode words inlined. */
  inlineDepth = 0;
  inlinedWords = 0;
  /** How many of the nodes that it has made are in code that it has gone back on. */
  droppedNodes = 0;
  readonly #nowhere = this.graph.newBlock(false);
  readonly #loopForms = new Map<string, LoopForms>();
  /** Where failed checks lead, while a fast path has a slow one to fall back on. */
  #slowPath: Block | undefined = undefined;

  constructor(request: UnitRequest, translate: InstructionTranslator) {
    const graph = new Graph(kindOfUnit(request.loopHeader));
    super(graph, graph.newBlock(false));
    this.request = request;
    this.translateInstruction = translate;
  }

  /** Those of the loop that begins at the current instruction. */
  get loopForms(): LoopForms {
    const key = `${this.scope.path} ${this.scope.pc}`;
    if (!this.#loopForms.has(key)) this.#loopForms.set(key, new LoopForms());
    return this.#loopForms.get(key)!;
  }

  /** The current instruction's feedback bits. */
  get seen(): number {
    return this.scope.profile.seen[this.scope.pc]!;
  }

  get site(): SiteProfile {
    return this.scope.profile.sites.get(this.scope.pc) ?? NO_FEEDBACK;
  }

  /** Whether code without feedback can be taken never to run. */
  get skipsColdCode(): boolean {
    const { scope } = this;
    return (
      this.request.speculationLevel === SpeculationLevel.Full &&
      scope.profile.hasRun &&
      scope.pc >= scope.fallbackEnd &&
      this.maySpeculate()
    );
  }

  /** Whether this is code that cannot fail, and so is never compiled again. */
  get isGeneric(): boolean {
    return this.request.speculationLevel === SpeculationLevel.None;
  }

  maySpeculate(speculation: Speculation = Speculation.Feedback): boolean {
    return !this.isGeneric && !this.hasFailed(speculation);
  }

  hasFailed(speculation: Speculation): boolean {
    return (this.scope.profile.failures[this.scope.pc]! & speculation) !== 0;
  }

  constant(index: number): Value {
    return constantValue(this, this.scope.profile.constants[index]!);
  }

  /** Between instructions: the next to run is the one at `pc`. */
  moveTo(pc: number): void {
    this.scope.pc = pc;
    this.state.hasSideEffects = false;
    this.speculation = Speculation.Feedback;
  }

  /** The condition has to hold from here on. Returns the anchor for loads that rely on it. */
  check(condition: Node): Node {
    if (condition.isConstant && condition.value) return this.block.anchor;
    if (!this.#slowPath) return this.guard(condition, this.origin());
    this.#assertRepeatable();
    if (this.isReachable) this.continueIf(condition, this.#slowPath);
    return this.block.anchor;
  }

  origin(): Origin {
    const { index, pc } = this.scope;
    return {
      proto: index,
      pc,
      speculation: this.speculation,
      mayHoist: this.maySpeculate(Speculation.Hoisting),
      isHoisted: false,
    };
  }

  guard(condition: Node, origin: Origin | Departure): Node {
    this.#assertRepeatable();
    const guard = this.graph.newNode("guard", "none", [
      condition,
      (this.state.checkpoint ??= this.snapshot()),
    ]);
    if (typeof origin === "number") guard.value = origin;
    else guard.origin = origin;
    this.append(guard);
    if (condition.isConstant) this.abandon();
    return guard;
  }

  #assertRepeatable(): void {
    if (this.isReachable && this.state.hasSideEffects)
      throw new Error(`a check follows an effect at pc ${this.scope.pc}`);
  }

  /** Leaves for the interpreter, which runs the current instruction. Without an origin it is no failure. */
  exit(origin: Origin | undefined): void {
    this.state.checkpoint = undefined;
    this.guard(this.i32(0), origin ?? Departure.Plain);
  }

  /** Leaves if the instruction has never run, and says so. */
  exitsAsCold(hasFeedback: boolean): boolean {
    if (hasFeedback || !this.skipsColdCode) return false;
    this.exit(this.origin());
    return true;
  }

  /** Ends the current path. */
  abandon(): void {
    this.isReachable = false;
    this.block = this.#nowhere;
  }

  /** Ends the current path, to be taken up at a merge. */
  arrive(arrivals: Arrival[], result?: Node | void): void {
    if (this.isReachable)
      arrivals.push({
        block: this.block,
        state: copyState(this.state),
        result: result ?? undefined,
      });
    this.abandon();
  }

  resume(arrivals: readonly Arrival[], isBetweenInstructions = false): Node {
    this.isReachable = arrivals.length > 0;
    if (!this.isReachable) this.abandon();
    return (this.isReachable && this.merge(arrivals, isBetweenInstructions)) || this.i32(0);
  }

  /** Translates both ways that a condition can go. Each has to end its path. */
  branch(condition: Node, ifTrue: () => void, ifFalse: () => void, rare?: boolean): void {
    if (condition.isConstant) return condition.value ? ifTrue() : ifFalse();
    const { isReachable, scope, speculation } = this;
    const { pc } = scope;
    const state = copyState(this.state);
    const otherwise = this.graph.newBlock(this.block.isCold || rare === false);
    this.continueIf(condition, otherwise);
    this.block.isCold ||= rare === true;
    ifTrue();
    this.block = otherwise;
    this.state = state;
    this.isReachable = isReachable;
    this.speculation = speculation;
    scope.pc = pc;
    ifFalse();
    scope.pc = pc;
  }

  /** Like `branch`, for paths that meet again within the instruction. Returns their results as one. */
  either(condition: Node, ifTrue: Path, ifFalse: Path, rare?: boolean): Node {
    const arrivals: Arrival[] = [];
    this.branch(
      condition,
      () => this.arrive(arrivals, ifTrue()),
      () => this.arrive(arrivals, ifFalse()),
      rare,
    );
    return this.resume(arrivals);
  }

  /** Runs `fast`: alone if `isConfident` and that has not failed before, else with `slow` behind it. */
  attempt(isConfident: boolean, fast: Path, slow: Path): Node {
    if (isConfident && this.maySpeculate(this.speculation)) return fast() ?? this.i32(0);
    const before = copyState(this.state);
    const slowPath = (this.#slowPath = this.graph.newBlock(true));
    const arrivals: Arrival[] = [];
    try {
      this.arrive(arrivals, fast());
    } finally {
      this.#slowPath = undefined;
    }

    if (slowPath.predecessors.length > 0) {
      this.block = slowPath;
      this.state = before;
      this.isReachable = true;
      this.arrive(arrivals, slow());
    }
    return this.resume(arrivals);
  }

  /** For the part of a fast path that comes after its last check, and may have guards and slow paths of its own. */
  commit(rest: () => void): void {
    const slowPath = this.#slowPath;
    this.#slowPath = undefined;
    rest();
    this.#slowPath = slowPath;
  }

  /** Has the interpreter's slow path run the instruction, on the stack. */
  runSlowly(
    instruction: Instruction,
    name: "runSlowly" | "compare" | "coerceRange" = "runSlowly",
  ): Node {
    const { scope } = this;
    this.flush();
    this.pushFrames();
    const result = this.callCore(
      name,
      "everything",
      this.instructionAddress(this.link(scope.profile.instructions), instruction.pc),
    );
    // The call of a metamethod may give a status.
    if (name === "runSlowly") {
      this.leaveIfInvalidated("leaveAt", () => result, this.op("i32.eq", result, ADDRESS_OF.LEAVE));
    } else if (name === "compare") {
      this.returnIf(this.op("i32.lt_s", result, 0), () => result);
      this.leaveIfInvalidated("leaveAt", () => this.#afterComparison(instruction, result));
    }
    this.popFrames();
    const { slots } = this.state;
    for (let slot = scope.base; slot < slots.length; slot++)
      if (slots[slot] && writesRegister(instruction, slot - scope.base)) slots[slot] = undefined;
    return result;
  }

  /** Comes before `popFrames`, after anything in which the host may have invalidated this code. */
  leaveIfInvalidated(leave: "leaveAt" | "leaveAfterCall", operand: () => Node, orIf?: Node): void {
    const protection = this.get(Layout.Frame.protection, this.outermostFrame());
    const isInvalidated = this.op("i32.eq", protection, Protection.Invalidated);
    this.returnIf(orIf ? this.any(isInvalidated, orIf) : isInvalidated, () =>
      this.callCore(leave, "everything", this.scope.depth, operand()),
    );
  }

  /** For a condition that rarely holds. The frames and the stack have to be up to date. */
  returnIf(condition: Node, result: () => Node): void {
    if (condition.isConstant) {
      if (!condition.value) return;
      this.returnWith(result());
      return this.abandon();
    }
    const next = this.graph.newBlock(this.block.isCold);
    this.continueIf(condition, next);
    this.block.isCold = true;
    this.returnWith(result());
    this.block = next;
  }

  /** The address of the instruction that follows, given what `compare` has answered. */
  #afterComparison(instruction: Instruction, holds: Node): Node {
    const { op, next } = instruction;
    const instructions = this.link(this.scope.profile.instructions);
    const taken = this.instructionAddress(instructions, jumpTarget(instruction)!);
    const notTaken = this.instructionAddress(instructions, next);
    return op === Op.JumpIfEqual || op === Op.JumpIfLess || op === Op.JumpIfLessEqual
      ? this.select(holds, taken, notTaken)
      : this.select(holds, notTaken, taken);
  }

  /** Notes a write to an object. One that is newer than the checkpoint is not there to see it. */
  noteWrite(owner: Node): void {
    const { checkpoint } = this.state;
    const root = rootOf(owner);
    if (root.op !== "allocate" || (checkpoint && root.id < checkpoint.id))
      this.state.checkpoint = undefined;
    this.state.hasSideEffects = true;
  }

  expect(value: Value, tag: Tag): Value {
    if (knownTag(value) === tag) return value;
    const proof = this.check(hasTag(this, value, tag));
    const typed = unbox(this, asAny(this, value), tag, proof);
    return value.kind === "any" ? this.refine(value, typed) : typed;
  }

  expectObject(value: Value, tag: Tag): ObjectValue {
    return this.expect(value, tag) as ObjectValue;
  }

  /** The node of a vector or an integer. */
  expectScalar(value: Value, tag: Tag): Node {
    return (this.expect(value, tag) as ScalarValue).node;
  }

  expectFloat(value: Value): Node {
    return floatOf(this, this.expect(value, Tag.Number));
  }

  /** The value as a whole number. Minus zero passes as zero, so the register is left as it was. */
  expectWhole(value: Value): WholeValue {
    const numeric = this.expect(value, Tag.Number);
    if (numeric.kind === "whole") return numeric;
    const float = floatOf(this, numeric);
    // Only the fraction's bits: with the exponent's, one huge number would convert back to itself.
    const bits = this.op("i64.reinterpret", this.op("f64.add", float, ROUNDING_BIAS));
    const node = this.op("i64.sub", this.op("i64.and", bits, 2 * MAX_EXACT - 1), MAX_EXACT);
    this.check(this.op("f64.eq", this.op("f64.convert_s.i64", node), float));
    return whole(node, -MAX_EXACT, MAX_EXACT);
  }

  /** The same, for a number that is to take the value's place. */
  expectExactlyWhole(value: Value): WholeValue {
    const numeric = this.expect(value, Tag.Number);
    if (numeric.kind !== "whole")
      this.check(
        this.op("i64.ne", this.op("i64.reinterpret", floatOf(this, numeric)), this.i64(MINUS_ZERO)),
      );
    return this.expectWhole(numeric);
  }

  /** A whole number within the bounds, which must hold zero or lie above it. */
  expectRange(
    value: WholeValue,
    { min, max }: { min: number; max: number } = INT32_RANGE,
  ): WholeValue {
    if (value.min < min || value.max > max)
      this.check(this.op("i64.le_u", this.op("i64.sub", value.node, min), max - min));
    return whole(value.node, Math.max(value.min, min), Math.min(value.max, max));
  }

  /** The running function's environment. */
  environment(): ObjectValue {
    const { node, proof } = this.scope.closure;
    return object(Tag.Table, this.get(Layout.Closure.environment, node, proof));
  }

  /** Imports and builtins are what they were when the code was loaded. */
  expectSafeEnvironment(): void {
    this.check(
      this.op(
        "i32.and",
        this.get(Layout.Table.flags, this.environment().node),
        TableFlag.SafeEnvironment,
      ),
    );
  }
}
