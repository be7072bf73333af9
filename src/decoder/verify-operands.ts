// What can be checked of one instruction without looking at any other.

import { BuiltinId } from "../abi/builtin-id.ts";
import { LOOP_STATE_REGISTERS, TRAVERSAL_VARIABLES } from "../abi/bytecode.ts";
import { isPlainValue } from "./chunk.ts";
import { packImport } from "./format.ts";
import {
  AUX_FLAG,
  AUX_OPERAND_MASK,
  hashSize,
  type Instruction,
  loopVariableCount,
  registerPair,
} from "./instruction.ts";
import { CaptureKind, Op, ProtectedCallKind } from "../abi/op.ts";
import { OPCODES, operandsOf, type OperandRole } from "./opcodes.ts";
import type { Subject } from "./verify-subject.ts";

/**
 * A table's entries take up bytes of the file, which so bounds NEWTABLE's sizes. The compiler also
 * counts assignments that it then drops as dead code, and this allows for those.
 */
const TABLE_SIZE_ALLOWANCE = 1 << 16;

export function checkOperands(subject: Subject, instruction: Instruction): void {
  const operands = operandsOf(instruction.op);
  const { registerCount } = subject.proto;
  for (let index = 0; index < operands.length; index++) {
    const { field, role } = operands[index]!;
    if (role === "immediate") continue;
    const value = instruction[field];
    if (role === "register" && value < registerCount) continue;
    // An instruction that moves no values may name the register just past the frame.
    if (field === "a" && movesNothing(instruction)) continue;
    checkOperand(subject, instruction, role, value);
  }
  checkParticulars(subject, instruction);
}

function movesNothing({ op, b }: Instruction): boolean {
  return (op === Op.Return || op === Op.GetVarargs) && b === 1;
}

function checkOperand(
  subject: Subject,
  instruction: Instruction,
  role: OperandRole,
  value: number,
): void {
  switch (role) {
    case "register":
      return checkRegisters(subject, instruction, value, 1);
    case "registerPair":
      return checkRegisters(subject, instruction, Math.max(...registerPair(value)), 1);
    case "constant":
      return checkConstant(subject, instruction, value);
    case "negatableConstant":
      return checkConstant(subject, instruction, value & AUX_OPERAND_MASK);
    case "upvalue":
      return checkIndex(subject, instruction, "upvalue", value, subject.proto.upvalueCount);
    case "child":
      return checkIndex(subject, instruction, "child", value, subject.proto.children.length);
    case "captured": {
      const kind = instruction.a;
      if (kind > CaptureKind.Upvalue) subject.fail(instruction, `has unknown kind ${kind}`);
      const source = kind === CaptureKind.Upvalue ? "upvalue" : "register";
      return checkOperand(subject, instruction, source, value);
    }
    case "builtin":
      return checkBuiltin(subject, instruction);
    case "negatableImmediate":
      return checkBoolean(subject, instruction, value & ~AUX_FLAG);
    case "jump":
    case "skip":
    case "immediate":
      return;
  }
}

/** The rules that the opcode table cannot express. Counts in B and C are one too high, or 0 if open. */
function checkParticulars(subject: Subject, instruction: Instruction): void {
  const { proto } = subject;
  const { a, b, c, d, aux } = instruction;
  switch (instruction.op) {
    case Op.LoadBoolean:
      return checkBoolean(subject, instruction, b);
    case Op.GetImport: {
      const constant = proto.constants[d]!;
      if (constant.kind === "import" && packImport(constant.path) === aux) return;
      return subject.fail(instruction, `names a different path from its constant, K${d}`);
    }
    case Op.NameCall:
      return checkRegisters(subject, instruction, a, 2);
    case Op.Call:
    case Op.CallWithFeedback:
      return checkRegisters(subject, instruction, a, Math.max(b, c - 1));
    case Op.GetVarargs:
      if (!proto.isVararg) subject.fail(instruction, "is in a function without varargs");
      return checkRegisters(subject, instruction, a, b - 1);
    case Op.Return:
      return checkRegisters(subject, instruction, a, b - 1);
    case Op.PrepareVarargs:
      if (!proto.isVararg || instruction.pc !== 0) {
        subject.fail(instruction, "is not the first instruction of a vararg function");
      }
      if (a === proto.parameterCount) return;
      return subject.fail(instruction, `counts ${a} parameters, not ${proto.parameterCount}`);
    case Op.Concat:
      if (b < c) return;
      return subject.fail(instruction, `needs two or more registers, not R${b} to R${c}`);
    case Op.NewTable: {
      const size = Math.max(aux, hashSize(instruction));
      if (size <= subject.fileSize + TABLE_SIZE_ALLOWANCE) return;
      return subject.fail(instruction, `reserves ${size} entries, more than the file can fill`);
    }
    case Op.SetList:
      // Each earlier item of the constructor took at least one instruction.
      if (aux < 1 || aux > proto.code.length) {
        subject.fail(instruction, `starts at index ${aux}, which its constructor cannot reach`);
      }
      return checkRegisters(subject, instruction, b, c - 1);
    case Op.ForNumberPrepare:
    case Op.ForNumberLoop:
      return checkRegisters(subject, instruction, a, LOOP_STATE_REGISTERS);
    case Op.ForEachLoop: {
      const variables = loopVariableCount(instruction);
      if (variables === 0) subject.fail(instruction, "has no variables");
      const count = LOOP_STATE_REGISTERS + Math.max(variables, TRAVERSAL_VARIABLES);
      return checkRegisters(subject, instruction, a, count);
    }
    case Op.FastProtectedCall:
      if (a <= ProtectedCallKind.Xpcall) return;
      return subject.fail(instruction, `has unknown kind ${a}`);
  }
}

function checkRegisters(
  subject: Subject,
  instruction: Instruction,
  first: number,
  count: number,
): void {
  const { registerCount } = subject.proto;
  if (first + count > registerCount) {
    subject.fail(instruction, `uses R${first + count - 1}, outside a frame of ${registerCount}`);
  }
}

function checkIndex(
  subject: Subject,
  instruction: Instruction,
  what: string,
  index: number,
  count: number,
): void {
  if (index < 0 || index >= count) {
    subject.fail(instruction, `uses ${what} ${index}, but the function has ${count}`);
  }
}

function checkConstant(subject: Subject, instruction: Instruction, index: number): void {
  const { constants } = subject.proto;
  checkIndex(subject, instruction, "constant", index, constants.length);
  const constant = constants[index]!;
  const wanted = OPCODES[instruction.op].constant;
  if (wanted === undefined ? isPlainValue(constant) : constant.kind === wanted) return;
  const need = wanted === undefined ? "a plain value" : `a constant of kind ${wanted}`;
  subject.fail(instruction, `needs ${need}, but K${index} is of kind ${constant.kind}`);
}

function checkBoolean(subject: Subject, instruction: Instruction, value: number): void {
  if (value > 1) subject.fail(instruction, `has ${value} for a boolean`);
}

/** Two builtins are not library functions but forms of call, which rely on their setting. */
function checkBuiltin(subject: Subject, instruction: Instruction): void {
  const { op, a: builtin, aux } = instruction;
  if (builtin === BuiltinId.SelectVararg && (op !== Op.FastCall1 || !subject.proto.isVararg)) {
    subject.fail(instruction, "selects from varargs, which takes FASTCALL1 in a vararg function");
  }
  if (builtin === BuiltinId.Bit32ExtractK) {
    // The number itself can be anything: upstream's own range check overflows for huge fields.
    const constant = op === Op.FastCall2Constant ? subject.proto.constants[aux] : undefined;
    if (constant?.kind !== "number") {
      subject.fail(
        instruction,
        "extracts a constant bit field, which takes FASTCALL2K and a number",
      );
    }
  }
}
