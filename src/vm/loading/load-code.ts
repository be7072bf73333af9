import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import {
  AUX_FLAG,
  AUX_OPERAND_MASK,
  callsInSharedRegisters,
  jumpTarget,
  Op,
  OPCODES,
  readInstruction,
  SHIFTED_CALL,
  type Instruction,
  type OperandRole,
  type Proto,
} from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { ConstructorLinker } from "./link-constructors.ts";

const { op, a, b, c, operand, reference } = Layout.Instruction;

/**
 * Opcodes that the interpreter runs as another. The record of an AUX word reads as NOP, so one that
 * it has no use for needs no care.
 */
const RUNS_AS: Partial<Record<Op, Op>> = {
  [Op.CallWithFeedback]: Op.Call,
  [Op.LoadConstantWide]: Op.LoadConstant,
  [Op.JumpWide]: Op.JumpBack,
  // Entering the frame has done it.
  [Op.PrepareVarargs]: Op.Nop,
  // `pcall` is as cheap by the ordinary call that follows.
  [Op.FastProtectedCall]: Op.Nop,
  [Op.Coverage]: Op.Nop,
};

/** Widens a proto's code into the zeroed `Instruction` records at `records`. */
export function loadCode(heap: Heap, proto: Proto, records: Address, constants: Address): void {
  const constructors = new ConstructorLinker(heap, records);
  for (let pc = 0; pc < proto.code.length;) {
    const instruction = readInstruction(proto.code, pc);
    const record = records + pc * SIZE_OF.Instruction;
    const roles = OPCODES[instruction.op];
    heap.set(op, record, RUNS_AS[instruction.op] ?? instruction.op);
    heap.set(a, record, widen(roles.a, instruction.a));
    heap.set(b, record, widen(roles.b, instruction.b));
    heap.set(c, record, widen(roles.c, instruction.c));

    const target = jumpTarget(instruction);
    if (target !== undefined) heap.set(operand, record, (target - pc) * SIZE_OF.Instruction);
    // A DUPTABLE keeps its observations there.
    else if (roles.d !== undefined && instruction.op !== Op.CopyTable)
      heap.set(operand, record, instruction.d);

    const constant = constantOperand(instruction);
    if (constant !== undefined) heap.set(reference, record, constants + constant * SIZE_OF.Value);
    if (roles.aux !== undefined) loadAux(heap, proto, instruction, record + SIZE_OF.Instruction);
    constructors.visit(instruction);
    pc = instruction.next;
  }
  for (const { pc } of callsInSharedRegisters(proto)) {
    heap.set(op, records + pc * SIZE_OF.Instruction, SHIFTED_CALL);
  }
}

function widen(role: OperandRole | undefined, value: number): number {
  if (role === undefined) return 0;
  const isSlot = role === "register" || role === "upvalue" || role === "captured";
  return isSlot ? value * SIZE_OF.Value : value;
}

function constantOperand(instruction: Instruction): number | undefined {
  const roles = OPCODES[instruction.op];
  if (roles.b === "constant") return instruction.b;
  if (roles.c === "constant") return instruction.c;
  if (roles.d === "constant") return instruction.d;
  if (roles.aux === "constant") return instruction.aux;
  return roles.aux === "negatableConstant" ? instruction.aux & AUX_OPERAND_MASK : undefined;
}

function loadAux(heap: Heap, proto: Proto, instruction: Instruction, record: Address): void {
  const { aux } = instruction;
  const role = OPCODES[instruction.op].aux;
  // The record of a constant key is its inline cache.
  if (role === "constant") return;

  if (instruction.op === Op.GetImport) {
    const constant = proto.constants[instruction.d]!;
    const path = constant.kind === "import" ? constant.path : [];
    path.forEach((name, step) => heap.set([a, b, c][step]!, record, name * SIZE_OF.Value));
    heap.set(operand, record, path.length);
  } else if (role === "register" || role === "registerPair") {
    heap.set(a, record, widen("register", aux & 0xff));
    if (role === "registerPair") heap.set(b, record, widen("register", (aux >> 8) & 0xff));
  } else {
    heap.set(a, record, aux & 0xff);
    heap.set(b, record, aux & AUX_FLAG ? 1 : 0);
    heap.set(operand, record, aux);
  }
}
