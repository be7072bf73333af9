// The reference interpreter. `dispatch` has the fast path of each form of each opcode (`forms.ts`). A
// fast path that gives up breaks out to `runSlowly`, which names one function for each opcode; or, where
// that is common, calls such a function itself.
//
// The engine's register allocator sees the whole loop at once, and a value that one case keeps across a
// call is saved in all. So a function that is called from here returns the next instruction.

import { BuiltinId } from "../abi/builtin-id";
import { SeenRange } from "../abi/feedback";
import { Op } from "../abi/op";
import { Metamethod, Status } from "../abi/tags";
import { closeCells } from "../heap/objects/closure";
import { Instruction } from "../heap/objects/instruction";
import { vm } from "../heap/state";
import {
  tryArithmetic,
  tryNegate,
  tryOnConstant,
  tryScaling,
  tryTwoVectors,
  tryWithConstant,
} from "./instructions/arithmetic";
import {
  callAny,
  callOutsideLoop,
  callSameBuiltin,
  callsSameBuiltin,
  completeCall,
  getVarargs,
  leaveWithOne,
  returnValues,
  tryCallAgain,
  tryReturn,
} from "./instructions/calls-and-returns";
import {
  createClosure,
  setUpvalue,
  tryGetCopiedUpvalue,
  tryGetSharedUpvalue,
} from "./instructions/closures";
import {
  comparesIdentities,
  comparesNumbers,
  jumpOnBoolean,
  jumpOnIdentities,
  jumpOnNumber,
  jumpOnNumbers,
  jumpOnString,
} from "./instructions/comparison";
import { createFromTemplate, createTable } from "./instructions/constructors";
import { getTable, setList, setTable, tryArrayAccess } from "./instructions/elements";
import { callBuiltin, fastCall, mayCallFast } from "./instructions/fast-calls";
import {
  readKnownField,
  readKnownMethod,
  tryGetCachedField,
  tryGetDictionaryField,
  tryGetEntry,
  tryGetImport,
  tryGetOptionalField,
  tryGetOwnField,
  tryGetPolymorphicField,
  tryGetRecordField,
  tryGetVectorComponent,
  tryNameCallInherited,
  tryNameCallOwn,
  tryNameCallRecord,
  tryNameCallString,
} from "./instructions/field-reads";
import {
  writeKnownField,
  tryAddField,
  trySetCachedField,
  trySetDictionaryField,
  trySetEntry,
  trySetOwnField,
  trySetPlainField,
  trySetPolymorphicField,
  trySetRecordField,
} from "./instructions/field-writes";
import { Form } from "./instructions/forms";
import {
  tryAssert,
  tryExtreme,
  tryOnNumber,
  tryOnWords,
  tryReadByte,
  tryType,
} from "./instructions/inline-builtins";
import { crossBackEdge, isBackEdgeDue } from "./interrupt";
import {
  hasWalkEnded,
  isPlainRange,
  stepIteration,
  stepRange,
  tryBeginWalk,
  tryCountUp,
  tryNextElement,
} from "./instructions/loops";
import { at, branch, environmentOf, leaveWith } from "./instructions/operands";
import { concat, tryStringLength, tryTableLength } from "./instructions/sequences";
import { runSlowly } from "./slow-paths";

const EXERCISE_ROUNDS = 20_000;

/**
 * Runs the top frame from its `pc` until it returns. Gives its result count or a `Status`.
 * @inline
 */
export function interpret(): i32 {
  vm.frame.isCalledInLoop = false;
  let status: i32;
  do {
    status = dispatch();
    if (status == Status.Continue) status = takeDueStep();
  } while (status == Status.Continue);
  return status;
}

/**
 * `dispatch` returns for a call or a back edge that has run out of fuel or heat. That lets the engine
 * replace it with its optimised code, and keeps it off the host stack while a compiled loop runs.
 * @noinline
 */
function takeDueStep(): i32 {
  const pc = vm.frame.pc;
  if (pc.op == Op.Call) return callOutsideLoop(pc);
  const isCalledInLoop = vm.frame.isCalledInLoop;
  const count = crossBackEdge(pc);
  return count < 0 || !isCalledInLoop ? count : completeCall(count);
}

/**
 * The engine starts to optimise `dispatch` only once it has run for a while, and then takes longer than many
 * a script. This runs it just so long, in an instance that is used for nothing else.
 */
export function exerciseInterpreter(): void {
  vm.frame.pc = leaveWith(0);
  for (let round = 0; round < EXERCISE_ROUNDS; round++) dispatch();
}

function dispatch(): i32 {
  let pc = vm.frame.pc;
  let base = vm.frame.base;
  while (true) {
    switch (i32(pc.form)) {
      case Form.Leave:
        return pc.operand;
      case Op.Nop:
        pc = pc.plus(1);
        continue;
      case Op.Coverage:
        pc.countHit();
        pc = pc.plus(1);
        continue;
      case Op.LoadNil:
        at(base, pc.a).setNil();
        pc = pc.plus(1);
        continue;
      case Op.LoadBoolean:
        at(base, pc.a).setBits(pc.b, 0);
        pc = pc.plus(1);
        continue;
      case Form.LoadBooleanAndJump:
        at(base, pc.a).setBits(pc.b, 0);
        pc = pc.target;
        continue;
      case Op.LoadNumber:
        at(base, pc.a).setNumber(pc.number);
        pc = pc.plus(1);
        continue;
      case Op.LoadConstant:
        at(base, pc.a).set(pc.constant);
        pc = pc.plus(1);
        continue;
      case Op.Move:
        at(base, pc.a).set(at(base, pc.b));
        pc = pc.plus(1);
        continue;

      case Form.GetCopiedUpvalue:
        if (!tryGetCopiedUpvalue(pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.GetSharedUpvalue:
        if (!tryGetSharedUpvalue(pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.SetUpvalue:
        setUpvalue(pc, base);
        pc = pc.plus(1);
        continue;
      case Op.CloseUpvalues:
        closeCells(at(base, pc.a));
        pc = pc.plus(1);
        continue;
      case Op.NewClosure:
        pc = createClosure(pc, base);
        base = vm.frame.base;
        continue;

      case Op.GetImport:
        if (!tryGetImport(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Op.GetGlobal:
        if (tryGetOwnField(pc, base, environmentOf(base))) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetDictionaryGlobal:
        if (tryGetEntry(pc, base, environmentOf(base))) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Op.GetField:
        if (tryGetCachedField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetOptionalField:
        if (tryGetOptionalField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetPolymorphicField:
        if (tryGetPolymorphicField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetDictionaryField:
        if (tryGetDictionaryField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetRecordField:
        if (!tryGetRecordField(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Form.GetVectorComponent:
        if (!tryGetVectorComponent(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Op.NameCall:
        if (tryNameCallInherited(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownMethod(pc, base);
        base = vm.frame.base;
        continue;
      case Form.NameCallOwn:
        if (tryNameCallOwn(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = readKnownMethod(pc, base);
        base = vm.frame.base;
        continue;
      case Form.NameCallString:
        if (!tryNameCallString(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Form.NameCallRecord:
        if (!tryNameCallRecord(pc, base)) break;
        pc = pc.plus(2);
        continue;

      case Op.SetGlobal:
        if (!trySetOwnField(pc, base, environmentOf(base))) break;
        pc = pc.plus(2);
        continue;
      case Form.SetDictionaryGlobal:
        if (!trySetEntry(pc, base, environmentOf(base))) break;
        pc = pc.plus(2);
        continue;
      case Form.SetPlainField:
        if (!trySetPlainField(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Op.SetField:
        if (!trySetCachedField(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Form.AddField:
        if (tryAddField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = writeKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.SetPolymorphicField:
        if (trySetPolymorphicField(pc, base)) {
          pc = pc.plus(2);
          continue;
        }
        pc = writeKnownField(pc, base);
        base = vm.frame.base;
        continue;
      case Form.SetDictionaryField:
        if (!trySetDictionaryField(pc, base)) break;
        pc = pc.plus(2);
        continue;
      case Form.SetRecordField:
        if (!trySetRecordField(pc, base)) break;
        pc = pc.plus(2);
        continue;

      case Form.GetArrayItem:
        if (tryArrayAccess(Form.GetArrayItem, pc, base)) {
          pc = pc.plus(1);
          continue;
        }
        pc = getTable(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetOptionalArrayItem:
        if (tryArrayAccess(Form.GetOptionalArrayItem, pc, base)) {
          pc = pc.plus(1);
          continue;
        }
        pc = getTable(pc, base);
        base = vm.frame.base;
        continue;
      case Form.GetArrayElement:
        if (!tryArrayAccess(Form.GetArrayElement, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.GetTable:
        pc = getTable(pc, base);
        base = vm.frame.base;
        continue;
      case Form.SetPlainArrayItem:
        if (!tryArrayAccess(Form.SetPlainArrayItem, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.SetArrayItem:
        if (tryArrayAccess(Form.SetArrayItem, pc, base)) {
          pc = pc.plus(1);
          continue;
        }
        pc = setTable(pc, base);
        base = vm.frame.base;
        continue;
      case Form.SetArrayElement:
        if (!tryArrayAccess(Form.SetArrayElement, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.SetTable:
        pc = setTable(pc, base);
        base = vm.frame.base;
        continue;
      case Op.NewTable:
        pc = createTable(pc, base);
        base = vm.frame.base;
        continue;
      case Op.CopyTable:
        pc = createFromTemplate(pc, base);
        base = vm.frame.base;
        continue;
      case Op.SetList:
        pc = setList(pc, base);
        base = vm.frame.base;
        continue;
      case Op.Concat:
        pc = concat(pc);
        base = vm.frame.base;
        continue;
      case Form.StringLength:
        if (!tryStringLength(pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.TableLength:
        if (!tryTableLength(pc, base)) break;
        pc = pc.plus(1);
        continue;

      case Op.Add:
        if (!tryArithmetic(Metamethod.Add, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Subtract:
        if (!tryArithmetic(Metamethod.Subtract, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Multiply:
        if (!tryArithmetic(Metamethod.Multiply, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Divide:
        if (!tryArithmetic(Metamethod.Divide, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.FloorDivide:
        if (!tryArithmetic(Metamethod.FloorDivide, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Modulo:
        if (!tryArithmetic(Metamethod.Modulo, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Power:
        if (!tryArithmetic(Metamethod.Power, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.AddConstant:
        if (!tryWithConstant(Metamethod.Add, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.SubtractConstant:
        if (!tryWithConstant(Metamethod.Subtract, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.MultiplyConstant:
        if (!tryWithConstant(Metamethod.Multiply, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.DivideConstant:
        if (!tryWithConstant(Metamethod.Divide, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.FloorDivideConstant:
        if (!tryWithConstant(Metamethod.FloorDivide, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.ModuloConstant:
        if (!tryWithConstant(Metamethod.Modulo, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.PowerConstant:
        if (!tryWithConstant(Metamethod.Power, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.ConstantSubtract:
        if (!tryOnConstant(Metamethod.Subtract, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.ConstantDivide:
        if (!tryOnConstant(Metamethod.Divide, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Op.Negate:
        if (!tryNegate(pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.AddVectors:
        if (!tryTwoVectors(Metamethod.Add, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.SubtractVectors:
        if (!tryTwoVectors(Metamethod.Subtract, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.MultiplyVectors:
        if (!tryTwoVectors(Metamethod.Multiply, pc, base)) break;
        pc = pc.plus(1);
        continue;
      case Form.MultiplyVectorByNumber:
        if (!tryScaling(Metamethod.Multiply, pc, base, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;
      case Form.MultiplyNumberByVector:
        if (!tryScaling(Metamethod.Multiply, pc, base, at(base, pc.c), at(base, pc.b))) break;
        pc = pc.plus(1);
        continue;
      case Form.MultiplyVectorByConstant:
        if (!tryScaling(Metamethod.Multiply, pc, base, at(base, pc.b), pc.constant)) break;
        pc = pc.plus(1);
        continue;
      case Form.DivideVectorByNumber:
        if (!tryScaling(Metamethod.Divide, pc, base, at(base, pc.b), at(base, pc.c))) break;
        pc = pc.plus(1);
        continue;

      case Op.Not:
        at(base, pc.a).setBoolean(!at(base, pc.b).isTruthy);
        pc = pc.plus(1);
        continue;
      case Op.And:
        at(base, pc.a).set(at(base, at(base, pc.b).isTruthy ? pc.c : pc.b));
        pc = pc.plus(1);
        continue;
      case Op.Or:
        at(base, pc.a).set(at(base, at(base, pc.b).isTruthy ? pc.b : pc.c));
        pc = pc.plus(1);
        continue;
      case Op.AndConstant:
        at(base, pc.a).set(at(base, pc.b).isTruthy ? pc.constant : at(base, pc.b));
        pc = pc.plus(1);
        continue;
      case Op.OrConstant:
        at(base, pc.a).set(at(base, pc.b).isTruthy ? at(base, pc.b) : pc.constant);
        pc = pc.plus(1);
        continue;

      case Op.Jump:
        pc = pc.target;
        continue;
      case Op.JumpIf:
        pc = branch(pc, 1, at(base, pc.a).isTruthy);
        continue;
      case Op.JumpIfNot:
        pc = branch(pc, 1, !at(base, pc.a).isTruthy);
        continue;
      case Form.JumpIfIdentical:
        if (comparesIdentities(pc, base)) {
          pc = jumpOnIdentities(true, pc, base);
          continue;
        }
      // Falls through.
      case Op.JumpIfEqual:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.Equal, true, pc, base);
        continue;
      case Form.JumpIfNotIdentical:
        if (comparesIdentities(pc, base)) {
          pc = jumpOnIdentities(false, pc, base);
          continue;
        }
      // Falls through.
      case Op.JumpIfNotEqual:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.Equal, false, pc, base);
        continue;
      case Op.JumpIfLess:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.Less, true, pc, base);
        continue;
      case Op.JumpIfLessEqual:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.LessEqual, true, pc, base);
        continue;
      case Op.JumpIfNotLess:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.Less, false, pc, base);
        continue;
      case Op.JumpIfNotLessEqual:
        if (!comparesNumbers(pc, base)) break;
        pc = jumpOnNumbers(Metamethod.LessEqual, false, pc, base);
        continue;
      case Op.JumpIfNil:
        pc = branch(pc, 2, at(base, pc.a).isNil);
        continue;
      case Form.JumpIfNotNil:
        pc = branch(pc, 2, !at(base, pc.a).isNil);
        continue;
      case Op.JumpIfBoolean:
        pc = jumpOnBoolean(pc, base);
        continue;
      case Op.JumpIfNumber:
        pc = jumpOnNumber(true, pc, base);
        continue;
      case Form.JumpIfNotNumber:
        pc = jumpOnNumber(false, pc, base);
        continue;
      case Op.JumpIfString:
        pc = jumpOnString(true, pc, base);
        continue;
      case Form.JumpIfNotString:
        pc = jumpOnString(false, pc, base);
        continue;

      case Op.JumpBack:
        if (isBackEdgeDue(pc, base)) return stopAt(pc);
        pc = pc.target;
        continue;
      case Op.ForNumberPrepare: {
        const limit = at(base, pc.a);
        if (!isPlainRange(limit)) break;
        pc = branch(pc, 1, limit.plus(2).payload > limit.payload, SeenRange.StepUp);
        continue;
      }
      case Op.ForNumberLoop:
        if (tryCountUp(at(base, pc.a))) {
          if (isBackEdgeDue(pc, base)) return stopAt(pc);
          pc = pc.target;
          continue;
        }
        if (!stepRange(at(base, pc.a))) {
          pc = branch(pc, 1, false);
          continue;
        }
        if (isBackEdgeDue(pc, base)) return stopAt(pc);
        pc = pc.target;
        continue;
      case Form.ForEachPrepareTable:
        if (!tryBeginWalk(Op.ForEachPrepare, at(base, pc.a), base)) break;
        pc = pc.target;
        continue;
      case Form.ForEachPrepareStandardPairs:
        if (!tryBeginWalk(Op.ForEachPreparePairs, at(base, pc.a), base)) break;
        pc = pc.target;
        continue;
      case Form.ForEachPrepareStandardIpairs:
        if (!tryBeginWalk(Op.ForEachPrepareIpairs, at(base, pc.a), base)) break;
        pc = pc.target;
        continue;
      case Form.ForEachElement:
        if (tryNextElement(pc, at(base, pc.a))) {
          if (isBackEdgeDue(pc, base)) return stopAt(pc);
          pc = pc.target;
          continue;
        }
        if (hasWalkEnded(pc, at(base, pc.a))) {
          pc = branch(pc, 2, false);
          continue;
        }
        pc = stepIteration(pc, base);
        base = vm.frame.base;
        continue;
      case Op.ForEachLoop:
        pc = stepIteration(pc, base);
        base = vm.frame.base;
        continue;

      case Op.Call: {
        const callee = at(base, pc.a);
        if (tryCallAgain(pc, callee)) {
          base = callee.plus(1);
          pc = callee.closure.proto.instructions;
          continue;
        }
        pc = callAny(pc, base);
        base = vm.frame.base;
        continue;
      }
      case Form.CallWithoutFrame:
        if (callsSameBuiltin(pc, at(base, pc.a))) {
          pc = callSameBuiltin(pc, at(base, pc.a));
          base = vm.frame.base;
          continue;
        }
        pc = callAny(pc, base);
        base = vm.frame.base;
        continue;
      case Form.ReturnNothing:
        if (tryReturn(0, pc, base)) {
          base = vm.frame.base;
          pc = vm.frame.pc.plus(1);
          continue;
        }
        pc = returnValues(pc, base);
        base = vm.frame.base;
        continue;
      case Form.ReturnOne:
        if (tryReturn(1, pc, base)) {
          base = vm.frame.base;
          pc = vm.frame.pc.plus(1);
          continue;
        }
        if (!vm.frame.isCalledInLoop) return leaveWithOne(pc, base);
        pc = returnValues(pc, base);
        base = vm.frame.base;
        continue;
      case Form.ReturnAll:
        if (vm.top == at(base, pc.a).plus(1) && tryReturn(1, pc, base)) {
          base = vm.frame.base;
          pc = vm.frame.pc.plus(1);
          continue;
        }
        pc = returnValues(pc, base);
        base = vm.frame.base;
        continue;
      case Op.Return:
        pc = returnValues(pc, base);
        base = vm.frame.base;
        continue;
      case Op.GetVarargs:
        pc = getVarargs(pc);
        base = vm.frame.base;
        continue;

      case Op.FastCall:
      case Op.FastCall1:
      case Op.FastCall3:
        pc = fastCall(pc, base);
        base = vm.frame.base;
        continue;
      case Form.CallBuiltin1:
        if (!mayCallFast(base)) break;
        pc = callBuiltin(pc, base, 1);
        continue;
      case Form.CallBuiltin2:
        if (!mayCallFast(base)) break;
        pc = callBuiltin(pc, base, 2);
        continue;
      case Form.CallBuiltin3:
        if (!mayCallFast(base)) break;
        pc = callBuiltin(pc, base, 3);
        continue;
      case Form.Assert:
      case Form.AssertWithMessage:
        if (!tryAssert(pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Type:
        if (!tryType(pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.MathAbs:
        if (!tryOnNumber(BuiltinId.MathAbs, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.MathFloor:
        if (!tryOnNumber(BuiltinId.MathFloor, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.MathSqrt:
        if (!tryOnNumber(BuiltinId.MathSqrt, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.MathMax:
        if (!tryExtreme(BuiltinId.MathMax, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.MathMin:
        if (!tryExtreme(BuiltinId.MathMin, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Band:
        if (!tryOnWords(BuiltinId.Bit32Band, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Bor:
        if (!tryOnWords(BuiltinId.Bit32Bor, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Bxor:
        if (!tryOnWords(BuiltinId.Bit32Bxor, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Lshift:
        if (!tryOnWords(BuiltinId.Bit32Lshift, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Rshift:
        if (!tryOnWords(BuiltinId.Bit32Rshift, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.Bit32Rrotate:
        if (!tryOnWords(BuiltinId.Bit32Rrotate, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.BufferReadU8:
        if (!tryReadByte(BuiltinId.BufferReadU8, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
      case Form.StringByte:
        if (!tryReadByte(BuiltinId.StringByte, pc, base)) break;
        pc = pc.target.plus(1);
        continue;
    }
    pc = runSlowly(pc);
    base = vm.frame.base;
  }
}

/** @inline */
function stopAt(edge: Instruction): i32 {
  vm.frame.pc = edge;
  return Status.Continue;
}
