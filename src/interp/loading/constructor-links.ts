// `Person { name = n }` compiles as any call with a table does. While code is widened, this finds the
// tables that are made only to be such an argument, so that `records.ts` can build the record instead.
//
// Operand C of the NEWTABLE or DUPTABLE becomes the distance to the first SETTABLEKS that fills it;
// that one's the distance to the next; and the last one's the distance to the CALL. Until the call is
// found, each SETTABLEKS has the distance back to the step before it.

import { Op, OperandKind } from "../../abi/op";
import { clearGranules } from "../../heap/bytes";
import { Instruction, INSTRUCTION_SIZE, OperandKinds } from "../../heap/objects/instruction";
import { VALUE_SIZE } from "../../heap/objects/value";

/** Operand B of a CALL is one more than the count. */
const ONE_ARGUMENT = 2;

/** By register, and a few beyond the last: what last made or filled a table that nothing has used. */
const LAST_STEPS_SIZE: usize = 260 * sizeof<usize>();
const LAST_STEPS = memory.data(i32(LAST_STEPS_SIZE), 16);

export function beginLinkingConstructors(): void {
  clearGranules(LAST_STEPS, LAST_STEPS_SIZE);
}

/** Is shown each instruction of a proto in turn, once it has been widened. */
export function linkConstructors(instruction: Instruction, kinds: OperandKinds): void {
  if (instruction.op == Op.SetField) {
    const previous = lastStepBefore(instruction, instruction.b);
    if (previous) instruction.c = u16(distance(previous, instruction));
    setLastStep(instruction.b, previous ? instruction : null);
    setLastStep(above(instruction.b), null);
    use(instruction.a);
    return;
  }
  if (instruction.op == Op.Call && instruction.b == ONE_ARGUMENT) {
    const last = lastStepBefore(instruction, above(instruction.a));
    if (last) link(last, instruction);
  }
  if (kinds.a == OperandKind.Register) use(instruction.a);
  if (kinds.b == OperandKind.Register) use(instruction.b);
  if (kinds.c == OperandKind.Register) use(instruction.c);
  if (kinds.aux == OperandKind.Register || kinds.aux == OperandKind.RegisterPair)
    use(instruction.plus(1).a);
  if (kinds.aux == OperandKind.RegisterPair) use(instruction.plus(1).b);
  if (instruction.op == Op.NewTable || instruction.op == Op.CopyTable)
    setLastStep(instruction.a, instruction);
}

function link(step: Instruction, next: Instruction): void {
  while (true) {
    const previous = step.plus(-i32(step.c));
    step.c = u16(distance(step, next));
    if (step.op != Op.SetField) return;
    next = step;
    step = previous;
  }
}

/** The register may hold a table, or the function that the table above it was meant for. */
function use(register: u16): void {
  setLastStep(register, null);
  setLastStep(above(register), null);
}

/** Null too if it is further back than operand C can say. */
function lastStepBefore(instruction: Instruction, register: u16): Instruction | null {
  const step = load<Instruction | null>(placeOf(register));
  return step && distance(step, instruction) <= usize(u16.MAX_VALUE) ? step : null;
}

/** @inline */
function setLastStep(register: u16, step: Instruction | null): void {
  store<Instruction | null>(placeOf(register), step);
}

/** @inline */
function placeOf(register: u16): usize {
  return LAST_STEPS + (usize(register) / VALUE_SIZE) * sizeof<usize>();
}

/** @inline */
function above(register: u16): u16 {
  return register + u16(VALUE_SIZE);
}

/** @inline */
function distance(from: Instruction, to: Instruction): usize {
  return (to.address - from.address) / INSTRUCTION_SIZE;
}
