import { jumpTarget, Op, type Instruction } from "../../../decoder/index.ts";
import { ARITHMETIC } from "../arithmetic-ops.ts";
import { translateArithmetic } from "./operators/arithmetic.ts";
import type { Builder } from "./builder/builder.ts";
import { translateCall } from "./calls/calls.ts";
import {
  translateChoice,
  translateConstantTest,
  translateEquality,
  translateOrder,
  translateTest,
} from "./operators/comparison.ts";
import {
  translateClosure,
  translateCloseUpvalues,
  translateConcat,
  translateCopyTable,
  translateGetUpvalue,
  translateNewTable,
  translateSetUpvalue,
} from "./objects/constructors.ts";
import {
  translateGetTable,
  translateLength,
  translateSetList,
  translateSetTable,
} from "./objects/elements.ts";
import { translateFastCall } from "./calls/fast-calls.ts";
import { translateGetField, translateImport } from "./objects/field-reads.ts";
import { translateSetField } from "./objects/field-writes.ts";
import { translateIterationStart, translateIterationStep } from "./control/generic-loops.ts";
import { jump, jumpBack } from "./control/jumps.ts";
import { translateRangeStart, translateRangeStep } from "./control/numeric-loops.ts";
import { translateOverloaded } from "./metamethods/overloads.ts";
import { translateConstructor } from "./objects/records.ts";
import { translateReturn } from "./calls/returns.ts";
import { translateVarargs } from "./calls/varargs.ts";
import { boolean, isTruthy, NIL, numberConstant } from "./builder/values.ts";

/** Translates one instruction. Returns the pc to go on from, if that is not the next one's. */
export function translateInstruction(b: Builder, instruction: Instruction): number | void {
  if (!b.site.metatables) return translatePlainly(b, instruction);
  translateOverloaded(b, instruction, () => void translatePlainly(b, instruction));
}

function translatePlainly(b: Builder, instruction: Instruction): number | void {
  const { op, a } = instruction;
  if (op in ARITHMETIC) return translateArithmetic(b, instruction);
  switch (op) {
    case Op.Nop:
    case Op.PrepareVarargs:
    case Op.FastProtectedCall:
      return;
    case Op.Coverage:
      return b.notePassed();

    case Op.LoadNil:
      return b.write(a, NIL);
    case Op.LoadBoolean:
      b.write(a, boolean(b.i32(Number(instruction.b !== 0))));
      return instruction.c === 0 ? undefined : jump(b, jumpTarget(instruction)!);
    case Op.LoadNumber:
      return b.write(a, numberConstant(b, instruction.d));
    case Op.LoadConstant:
      return b.write(a, b.constant(instruction.d));
    case Op.LoadConstantWide:
      return b.write(a, b.constant(instruction.aux));
    case Op.Move:
      return b.write(a, b.read(instruction.b));
    case Op.Not:
      return b.write(a, boolean(b.not(isTruthy(b, b.read(instruction.b)))));
    case Op.And:
    case Op.Or:
    case Op.AndConstant:
    case Op.OrConstant:
      return translateChoice(b, instruction);
    case Op.Concat:
      return translateConcat(b, instruction);
    case Op.Length:
      return translateLength(b, instruction);

    case Op.GetUpvalue:
      return translateGetUpvalue(b, instruction);
    case Op.SetUpvalue:
      return translateSetUpvalue(b, instruction);
    case Op.CloseUpvalues:
      return translateCloseUpvalues(b, instruction);
    case Op.NewClosure:
    case Op.CopyClosure:
      return translateClosure(b, instruction);

    case Op.GetImport:
      return translateImport(b, instruction);
    case Op.GetGlobal:
    case Op.GetField:
    case Op.NameCall:
      return translateGetField(b, instruction);
    case Op.SetGlobal:
    case Op.SetField:
      return translateSetField(b, instruction);
    case Op.GetTable:
    case Op.GetElement:
      return translateGetTable(b, instruction);
    case Op.SetTable:
    case Op.SetElement:
      return translateSetTable(b, instruction);
    case Op.NewTable:
      return translateConstructor(b, instruction, () => translateNewTable(b, instruction));
    case Op.CopyTable:
      return translateConstructor(b, instruction, () => translateCopyTable(b, instruction));
    case Op.NewRecordShape:
      return void b.runSlowly(instruction);
    case Op.SetList:
      return translateSetList(b, instruction);

    case Op.Jump:
      return jump(b, jumpTarget(instruction)!);
    case Op.JumpBack:
    case Op.JumpWide:
      return jumpBack(b, jumpTarget(instruction)!);
    case Op.JumpIf:
    case Op.JumpIfNot:
      return translateTest(b, instruction);
    case Op.JumpIfEqual:
    case Op.JumpIfNotEqual:
      return translateEquality(b, instruction);
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return translateOrder(b, instruction);
    case Op.JumpIfNil:
    case Op.JumpIfBoolean:
    case Op.JumpIfNumber:
    case Op.JumpIfString:
      return translateConstantTest(b, instruction);
    case Op.ForNumberPrepare:
      return translateRangeStart(b, instruction);
    case Op.ForNumberLoop:
      return translateRangeStep(b, instruction);
    case Op.ForEachPrepare:
    case Op.ForEachPreparePairs:
    case Op.ForEachPrepareIpairs:
      return translateIterationStart(b, instruction);
    case Op.ForEachLoop:
      return translateIterationStep(b, instruction);

    case Op.Call:
    case Op.CallWithFeedback:
      return translateCall(b, instruction);
    case Op.FastCall:
    case Op.FastCall1:
    case Op.FastCall2:
    case Op.FastCall2Constant:
    case Op.FastCall3:
      return translateFastCall(b, instruction);
    case Op.GetVarargs:
      return translateVarargs(b, instruction);
    case Op.Return:
      return translateReturn(b, instruction);

    default:
      throw new Error(`the verifier let ${Op[op]} through`);
  }
}
