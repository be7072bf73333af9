// Turns a proto's verified words of bytecode into the instructions that the interpreter runs.

import {
  AUX_FLAG,
  AUX_OPERAND_MASK,
  IMPORT_LENGTH_SHIFT,
  IMPORT_NAME_BITS,
  MAX_IMPORT_LENGTH,
  Op,
  OperandKind,
} from "../../abi/op";
import { Tag } from "../../abi/tags";
import {
  CallSite,
  Instruction,
  INSTRUCTION_SIZE,
  OperandKinds,
  OPERAND_KINDS,
} from "../../heap/objects/instruction";
import { Value, VALUE_SIZE } from "../../heap/objects/value";
import { beginLinkingConstructors, linkConstructors } from "./constructor-links";
import { Form } from "../instructions/forms";

export const WORD_SIZE: usize = 4;

/** `instructions` is zeroed, and has one for each of the `length` words. */
export function widenCode(
  words: usize,
  length: i32,
  instructions: Instruction,
  constants: Value,
): void {
  const end = words + usize(length) * WORD_SIZE;
  beginLinkingConstructors();

  for (let instruction = instructions, next = words; next < end;) {
    const word = load<u32>(next);
    const kinds = kindsOf(word);
    const size = kinds.aux == OperandKind.None ? 1 : 2;
    const aux = size == 1 ? 0 : load<u32>(next + WORD_SIZE);
    next += usize(size) * WORD_SIZE;

    widenWord(instruction, word, kinds, constants);
    if (size == 2) widenAux(instruction, aux, kinds.aux, constants);
    linkConstructors(instruction, kinds);
    specialize(instruction);
    instruction = instruction.plus(size);
  }
}

/** @inline */
function kindsOf(word: u32): OperandKinds {
  return changetype<OperandKinds>(OPERAND_KINDS + usize(u8(word)) * offsetof<OperandKinds>());
}

/** A widened AUX word reads as NOP, so one that the other opcode has no use for needs no care. */
function runsAs(op: Op): Op {
  switch (op) {
    case Op.CallWithFeedback:
      return Op.Call;
    case Op.LoadConstantWide:
      return Op.LoadConstant;
    case Op.FastCall2Constant:
      return Op.FastCall2;
    case Op.JumpWide:
      return Op.JumpBack;
    // Entering the frame has done it.
    case Op.PrepareVarargs:
    // `pcall` is as cheap by the ordinary call that follows.
    case Op.FastProtectedCall:
      return Op.Nop;
    default:
      return op;
  }
}

function widenWord(
  instruction: Instruction,
  word: u32,
  kinds: OperandKinds,
  constants: Value,
): void {
  instruction.form = u8(runsAs(u8(word)));
  instruction.a = widenOperand(instruction, kinds.a, u8(word >> 8), constants);
  instruction.b = widenOperand(instruction, kinds.b, u8(word >> 16), constants);
  instruction.c = widenOperand(instruction, kinds.c, u8(word >> 24), constants);
  if (kinds.d == OperandKind.Immediate) instruction.operand = i32(word) >> 16;
  else widenOperand(instruction, kinds.d, i32(word) >> 16, constants);
  widenOperand(instruction, kinds.e, i32(word) >> 8, constants);
}

/** Returns what stands for the operand in its own field. A constant or a jump goes to another. */
function widenOperand(
  instruction: Instruction,
  kind: OperandKind,
  value: i32,
  constants: Value,
): u16 {
  if (kind == OperandKind.Immediate) return u16(value);
  if (kind == OperandKind.Register || kind == OperandKind.Upvalue) return slotOffset(value);
  if (kind == OperandKind.Constant) instruction.reference = constants.plus(value).address;
  if (kind == OperandKind.Jump) instruction.operand = (value + 1) * i32(INSTRUCTION_SIZE);
  return 0;
}

function widenAux(instruction: Instruction, aux: u32, kind: OperandKind, constants: Value): void {
  const second = instruction.plus(1);
  if (instruction.op == Op.GetImport) {
    second.a = slotOffset(importName(aux, 0));
    second.b = slotOffset(importName(aux, 1));
    second.c = slotOffset(importName(aux, 2));
    second.operand = aux >> IMPORT_LENGTH_SHIFT;
  } else if (kind == OperandKind.Constant) {
    // This leaves the AUX word's place free, for an inline cache.
    instruction.reference = constants.plus(aux).address;
  } else if (kind == OperandKind.Register || kind == OperandKind.RegisterPair) {
    second.a = slotOffset(u8(aux));
    if (kind == OperandKind.RegisterPair) second.b = slotOffset(u8(aux >> 8));
  } else {
    if (kind == OperandKind.NegatableConstant)
      instruction.reference = constants.plus(aux & AUX_OPERAND_MASK).address;
    second.a = u8(aux);
    second.b = u16((aux & AUX_FLAG) != 0);
    second.operand = aux;
  }
}

/** What the operands alone say of the best form. */
function specialize(instruction: Instruction): void {
  const op = instruction.op;
  const aux = instruction.plus(1);
  if (op == Op.LoadBoolean) {
    instruction.b += u16(Tag.False);
    if (instruction.target != aux) instruction.quicken(Form.LoadBooleanAndJump);
  } else if (op == Op.LoadNumber) {
    instruction.setNumber(f64(instruction.operand));
  } else if (op == Op.FastCall2) {
    // See `secondArgument`.
    aux.operand = instruction.reference == 0 ? -1 : 0;
    aux.reference = instruction.reference + usize(aux.a);
  } else if (op == Op.ForEachLoop) {
    changetype<CallSite>(aux).observations = null;
  } else if (op == Op.JumpIfNil && aux.b != 0) {
    instruction.quicken(Form.JumpIfNotNil);
  } else if (op == Op.JumpIfNumber && aux.b != 0) {
    instruction.quicken(Form.JumpIfNotNumber);
  } else if (op == Op.JumpIfString && aux.b != 0) {
    instruction.quicken(Form.JumpIfNotString);
  }
}

/**
 * The index of the constant.
 * @inline
 */
export function importName(path: u32, step: i32): i32 {
  const shifted = path >> ((MAX_IMPORT_LENGTH - 1 - step) * IMPORT_NAME_BITS);
  return shifted & ((1 << IMPORT_NAME_BITS) - 1);
}

/** @inline */
function slotOffset(index: i32): u16 {
  return u16(usize(index) * VALUE_SIZE);
}
