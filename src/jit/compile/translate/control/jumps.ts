// Edges between blocks of bytecode, and the loops that they make.

import { hasRegister, jumpTarget, Op, type Instruction } from "../../../../decoder/index.ts";
import { SeenBranch } from "../../../../abi/feedback.ts";
import { MAX_UNCHECKED_STEPS } from "../../../../abi/limits.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Loop } from "../../ir/control-flow.ts";
import type { Node } from "../../ir/graph.ts";
import { Speculation } from "../../profile.ts";
import { Need, type BytecodeBlock } from "../bytecode/analysis.ts";
import type { Builder } from "../builder/builder.ts";
import { mattersToCollector } from "../builder/frame-builder.ts";
import type { LoopForm, LoopForms } from "../builder/loop-forms.ts";
import type { LoopVariable, OpenLoop } from "../builder/scope.ts";
import { leavesPart, transfer } from "./transfers.ts";
import { reserveSteps, stepBackTo } from "../builder/steps.ts";
import {
  fromNodes,
  isNumeric,
  join,
  knownTag,
  nodesAs,
  type Representation,
  type Value,
  type WholeValue,
} from "../builder/values.ts";

/** Whole numbers that go round a loop get one of these bounds: the first for what `bit32` makes. */
const NARROW_BOUND = 2 ** 32;
/** The second for counters and sums. A guard keeps them within it, and sums of them stay exact. */
const WIDE_BOUND = 2 ** 48;

/** Ends the current path with a jump to `pc`. */
export function jump(b: Builder, pc: number): void {
  if (!b.isReachable) return;
  const { scope } = b;
  b.moveTo(pc);
  if (isOutsideRegion(b, pc)) return b.exit(undefined);

  const shared = scope.analysis.shared?.[pc];
  for (let register = 0; shared && shared >> BigInt(register) !== 0n; register++) {
    if (hasRegister(shared, register)) b.evict(b.slotOf(register));
  }
  const loop = scope.openLoops.get(pc);
  if (loop) return closeLoop(b, loop);
  if (leavesPart(b, pc)) return transfer(b, pc);
  arriveAt(b, pc);
}

/** Ends the current path, to be taken up at the block that starts at `pc`. */
export function arriveAt(b: Builder, pc: number): void {
  const { scope } = b;
  if (!scope.arrivals.has(pc)) scope.arrivals.set(pc, []);
  b.arrive(scope.arrivals.get(pc)!);
}

export function jumpBack(b: Builder, pc: number): void {
  stepBackTo(b, pc);
  jump(b, pc);
}

function isOutsideRegion({ scope: { region, analysis } }: Builder, pc: number): boolean {
  return region !== undefined && !analysis.flow.isInLoop(analysis.blockAt(pc), region);
}

/** Jumps if the condition holds. A way that has never been taken becomes a guard. */
export function jumpIf(
  b: Builder,
  instruction: Instruction,
  condition: Node,
  onFallThrough?: () => void,
): void {
  const target = jumpTarget(instruction)!;
  const taken = (): void => jump(b, target);
  const notTaken = (): void => (onFallThrough?.(), jump(b, instruction.next));
  const ways = b.seen & (SeenBranch.Taken | SeenBranch.NotTaken);
  if (!condition.isConstant && !b.state.hasSideEffects && b.skipsColdCode) {
    if (ways === SeenBranch.Taken && !leavesLoop(b, instruction.next))
      return (b.check(condition), taken());
    if (ways === SeenBranch.NotTaken && !leavesLoop(b, target))
      return (b.check(b.not(condition)), notTaken());
  }
  b.branch(b.not(condition), notTaken, taken);
}

/** A loop that has not ended yet is still going to, unless this way out is only one of several. */
function leavesLoop(b: Builder, pc: number): boolean {
  const { analysis, region } = b.scope;
  if (region && isOutsideRegion(b, pc)) return true;
  const loop = analysis.flow.loopOf(b.scope.block);
  return (
    loop?.header === b.scope.block &&
    !analysis.flow.isInLoop(analysis.blockAt(pc), loop) &&
    !isCounted(loop)
  );
}

function isCounted({ latches }: Loop<BytecodeBlock>): boolean {
  return latches.some(({ instructions }) =>
    [Op.ForNumberLoop, Op.ForEachLoop].includes(instructions.at(-1)!.op),
  );
}

/** Ends the current block as the loop's preheader, and goes on in its header. */
export function openLoop(b: Builder, loop: Loop<BytecodeBlock>, known: LoopForms): void {
  const { scope } = b;
  const { analysis, pc } = scope;
  // Here once, and not in each turn.
  reserveSteps(b, MAX_UNCHECKED_STEPS / 2);
  const assigns = analysis.assignmentsIn(loop);
  const isCarried = (register: number): boolean =>
    assigns(register) &&
    analysis.needOf(pc, register) === Need.Live &&
    !analysis.isShared(pc, register);
  const registers: number[] = [];
  for (let register = 0; register < scope.profile.proto.registerCount; register++)
    if (isCarried(register)) registers.push(register);
  const forms = registers.map((register) => chooseForm(b, loop, register, known.formOf(register)));
  if (!b.isReachable) return;

  // What the loop leaves alone is written back once, so that its exits have only its own variables.
  b.state.slots.forEach((entry, slot) => {
    const isOwn = slot >= scope.base;
    if (!entry || (isOwn && isCarried(slot - scope.base))) return;
    const isAssigned = isOwn && assigns(slot - scope.base);
    const need = b.needOf(slot);
    if (
      need === Need.Live ||
      (mattersToCollector(entry.value) && (need === Need.Visible || !isAssigned))
    )
      b.flushSlot(slot);
    if (need !== Need.Live) b.state.slots[slot] = undefined;
  });
  b.chargeSteps(b.state.steps);
  b.countPassed();

  const entry = b.snapshot();
  const initial = registers.map((register, index) => nodesAs(b, b.read(register), forms[index]!));
  const header = b.graph.newBlock(false);
  b.jumpTo(header);
  b.block = header;
  const variables = registers.map((register, index): LoopVariable => {
    const phis = initial[index]!.map((node) => b.phi(header, [node]));
    b.write(register, fromNodes(forms[index]!, phis, header.anchor));
    return { register, form: forms[index]!, phis };
  });
  header.loop = { entry, interrupt: b.snapshot() };
  b.state.checkpoint = undefined;
  scope.openLoops.set(scope.pc, { header, variables, forms: known });
}

function chooseForm(
  b: Builder,
  loop: Loop<BytecodeBlock>,
  register: number,
  known: LoopForm | undefined,
): Representation {
  const value = b.read(register);
  if (
    known?.isCheckedOnEntry &&
    known.form.kind === "whole" &&
    (value.kind === "any" || value.kind === "number")
  ) {
    b.speculation = Speculation.LoopRange;
    b.write(register, b.expectRange(b.expectExactlyWhole(value), known.form));
    return known.form;
  }
  if (known?.isCheckedOnEntry && value.kind === "any") {
    b.speculation = Speculation.LoopTypes;
    b.expect(value, knownTag(known.form)!);
    return known.form;
  }
  if (known) return widened(join(known.form, value));
  // A numeric loop has already given its index the range that it will cover.
  const isIndex = loop.latches.some(
    ({ instructions }) =>
      instructions.at(-1)!.op === Op.ForNumberLoop && instructions.at(-1)!.a + 2 === register,
  );
  return isIndex ? join(value, value) : widened(join(value, value));
}

function widened(form: Representation): Representation {
  if (form.kind !== "whole") return form;
  const bound = [NARROW_BOUND, WIDE_BOUND].find((limit) => form.max <= limit && form.min >= -limit);
  return bound ? { kind: "whole", min: form.min < 0 ? -bound : 0, max: bound } : { kind: "number" };
}

function closeLoop(b: Builder, { header, variables, forms }: OpenLoop): void {
  const values = variables.map((variable) => fitted(b, variable, forms));
  if (!b.isReachable || values.includes(undefined)) return b.abandon();
  variables.forEach(({ form, phis }, index) => {
    nodesAs(b, values[index]!, form).forEach((node, part) => phis[part]!.args.push(node));
  });
  b.countPassed();
  b.terminate("repeat", b.immediate("charge", "i32", b.state.steps), [header]);
  b.abandon();
}

/** The variable's value for the next turn; or nothing, if the loop has to be translated again. */
function fitted(
  b: Builder,
  { register, form, phis }: LoopVariable,
  forms: LoopForms,
): Value | undefined {
  const value = b.read(register);
  const known = forms.formOf(register);
  const mayStartWhole =
    (form.kind === "any" || form.kind === "number") && !phis[0]!.args[0]!.isConstant;
  if (!known && mayStartWhole && value.kind === "whole" && b.maySpeculate(Speculation.LoopRange)) {
    forms.learn(register, widened(join(value, value)), true);
    return value;
  }
  if (form.kind === "any") {
    const isWorthChecking =
      value.kind !== "nil" &&
      knownTag(value) !== undefined &&
      b.maySpeculate(Speculation.LoopTypes);
    // If the variable comes in with another type, this only confirms that it can have any.
    if (!known && isWorthChecking)
      forms.learn(
        register,
        knownTag(value) === Tag.Number ? { kind: "number" } : join(value, value),
        true,
      );
    return value;
  }

  let wider = join(form, value);
  if (form.kind === "whole" && wider.kind === "whole") {
    if (wider.min === form.min && wider.max === form.max) return value;
    if (isSlowlyGrowing(value as WholeValue) && b.maySpeculate(Speculation.LoopRange)) {
      b.speculation = Speculation.LoopRange;
      if (form.max === WIDE_BOUND && (wider.min >= 0 || form.min < 0))
        return b.expectRange(value as WholeValue, form);
      // The guard will bring back what has gone a little beyond, such as an inner loop's counter.
      wider = {
        kind: "whole",
        min: Math.max(wider.min, -WIDE_BOUND),
        max: Math.min(wider.max, WIDE_BOUND),
      };
    }
  } else if (wider.kind === form.kind) {
    return value;
  }
  forms.learn(register, widened(wider), known?.isCheckedOnEntry === true && isNumeric(wider));
  return undefined;
}

function isSlowlyGrowing({ min, max }: WholeValue): boolean {
  return Math.max(max, -min) < 1.5 * WIDE_BOUND;
}
