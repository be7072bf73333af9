// How instructions fit together. Some form a sequence that works only when run from its start:
// a closure and its captures, a method call, a fast call and its fallback, and an open list of
// results from the instruction that produces it to the one that consumes it. Each sequence is
// checked and then sealed, and last of all no jump may land on anything sealed.

import { BuiltinId } from "../abi/builtin-id.ts";
import { isCall, isIterationStart } from "./flow.ts";
import {
  AUX_FLAG,
  type Instruction,
  jumpTarget,
  loopVariableCount,
  opcodeOf,
  readInstruction,
} from "./instruction.ts";
import { CaptureKind, Op } from "../abi/op.ts";
import { OPCODES } from "./opcodes.ts";
import { TRAVERSAL_VARIABLES } from "../abi/bytecode.ts";
import type { Subject } from "./verify-subject.ts";

/** What a jump would find at a word of code. */
enum Landing {
  SecondWord = 0,
  Allowed = 1,
  Sealed = 2,
}

const FETCH_FUNCTION = [Op.Move, Op.GetUpvalue, Op.GetImport, Op.GetGlobal, Op.GetField];

/** What may stand between a fast call and its CALL: fetching the function and the arguments. */
const FALLBACK_OPS: ReadonlySet<Op> = new Set([
  ...FETCH_FUNCTION,
  Op.LoadNil,
  Op.LoadNumber,
  Op.LoadConstant,
  Op.LoadConstantWide,
  Op.Coverage,
]);

/** What may run while a list of results is open. */
const OPEN_RESULTS_OPS: ReadonlySet<Op> = new Set([
  ...FETCH_FUNCTION,
  Op.NameCall,
  Op.FastCall,
  Op.FastProtectedCall,
  Op.CloseUpvalues,
  Op.Coverage,
]);

/** What may produce or consume a list of results. */
const COUNTING_OPS: ReadonlySet<Op> = new Set([
  Op.Call,
  Op.CallWithFeedback,
  Op.GetVarargs,
  Op.Return,
  Op.SetList,
]);

const FINAL_OPS: ReadonlySet<Op> = new Set([Op.Return, Op.Jump, Op.JumpBack, Op.JumpWide]);

/** Where a running script can be interrupted. Every cycle must pass through one. */
const BACK_EDGE_OPS: ReadonlySet<Op> = new Set([
  Op.JumpBack,
  Op.JumpWide,
  Op.ForNumberLoop,
  Op.ForEachLoop,
]);

interface Flow {
  readonly subject: Subject;
  readonly instructions: readonly Instruction[];
  /** A `Landing` for each word. */
  readonly landings: Uint8Array;
}

/** `instructions` is the whole of the subject's code, with its operands already checked. */
export function checkFlow(subject: Subject, instructions: readonly Instruction[]): void {
  const landings = new Uint8Array(subject.proto.code.length);
  const jumps: Instruction[] = [];
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]!;
    landings[instruction.pc] = Landing.Allowed;
    const { c, d, e } = OPCODES[instruction.op];
    if (c === "jump" || d === "jump" || e === "jump") jumps.push(instruction);
  }
  const flow: Flow = { subject, instructions, landings };
  checkEnds(flow);
  checkSequences(flow);
  checkOpenResults(flow);
  for (const jump of jumps) checkJump(flow, jump);
}

function checkEnds({ subject, instructions, landings }: Flow): void {
  if (subject.proto.isVararg) {
    if (instructions[0]!.op !== Op.PrepareVarargs) {
      subject.failAt(0, "a vararg function does not begin with PREPVARARGS");
    }
    landings[0] = Landing.Sealed;
  }
  // Upstream closes a block's upvalues even after its `return`, where nothing can get to them.
  let index = instructions.length - 1;
  while (index > 0 && instructions[index]!.op === Op.CloseUpvalues) {
    landings[instructions[index--]!.pc] = Landing.Sealed;
  }
  const last = instructions[index]!;
  if (!FINAL_OPS.has(last.op)) subject.fail(last, "runs off the end of the code");
}

function checkSequences(flow: Flow): void {
  const { subject, instructions, landings } = flow;
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]!;
    switch (instruction.op) {
      case Op.NewClosure:
      case Op.CopyClosure:
        checkCaptures(flow, index);
        break;
      case Op.Capture:
        if (landings[instruction.pc] !== Landing.Sealed) {
          subject.fail(instruction, "belongs to no closure");
        }
        break;
      case Op.NameCall:
        checkMethodCall(flow, index);
        break;
      case Op.FastCall:
      case Op.FastCall1:
      case Op.FastCall2:
      case Op.FastCall2Constant:
      case Op.FastCall3:
      case Op.FastProtectedCall:
        checkFastCall(flow, index);
        break;
    }
  }
}

// No sequence can pass the final instruction that `checkEnds` found, so the three checks below never
// look beyond the code.

function checkCaptures({ subject, instructions, landings }: Flow, index: number): void {
  const closure = instructions[index]!;
  const isShared = closure.op === Op.CopyClosure;
  const { constants, children } = subject.proto;
  const constant = isShared ? constants[closure.d] : undefined;
  const protoIndex = constant?.kind === "closure" ? constant.proto : children[closure.d]!;
  const { upvalueCount } = subject.chunk.protos[protoIndex]!;
  for (let found = 0; found < upvalueCount; found++) {
    const capture = instructions[index + 1 + found]!;
    if (capture.op !== Op.Capture) {
      subject.fail(closure, `is followed by ${found} of its ${upvalueCount} captures`);
    }
    if (isShared && capture.a === CaptureKind.Reference) {
      subject.fail(capture, "by reference cannot follow DUPCLOSURE");
    }
    landings[capture.pc] = Landing.Sealed;
  }
}

function checkMethodCall({ subject, instructions, landings }: Flow, index: number): void {
  const lookup = instructions[index]!;
  const call = instructions[index + 1]!;
  if (!isCall(call) || call.a !== lookup.a || call.b === 1) {
    subject.fail(lookup, "is not followed by a call of its method");
  }
  landings[call.pc] = Landing.Sealed;
}

function checkFastCall({ subject, instructions, landings }: Flow, index: number): void {
  const fastCall = instructions[index]!;
  const target = jumpTarget(fastCall)!;
  if (landings[target] !== Landing.Allowed || opcodeOf(subject.proto.code[target]!) !== Op.Call) {
    subject.fail(fastCall, "does not skip to a CALL of its own");
  }
  let step = instructions[++index]!;
  for (; step.pc < target; step = instructions[++index]!) {
    if (!FALLBACK_OPS.has(step.op) && !(step.op === Op.GetVarargs && isSelect(fastCall))) {
      subject.fail(step, "cannot stand between a fast call and its CALL");
    }
    landings[step.pc] = Landing.Sealed;
  }
  landings[target] = Landing.Sealed;
  if (!agreesWithCall(fastCall, step)) {
    subject.fail(fastCall, "disagrees with its CALL about the arguments or results");
  }
}

function isSelect({ op, a }: Instruction): boolean {
  return op === Op.FastCall1 && a === BuiltinId.SelectVararg;
}

function agreesWithCall(fastCall: Instruction, call: Instruction): boolean {
  const isOpen = call.b === 0;
  const argumentCount = call.b - 1;
  switch (fastCall.op) {
    case Op.FastCall1:
      return isSelect(fastCall) ? isOpen && call.c - 1 === 1 : argumentCount === 1;
    case Op.FastCall2:
      return argumentCount === 2;
    case Op.FastCall2Constant:
      return argumentCount === (fastCall.a === BuiltinId.Bit32ExtractK ? 3 : 2);
    case Op.FastCall3:
      return argumentCount === 3;
    case Op.FastProtectedCall:
      // pcall needs a function, and xpcall, the next kind, a handler as well.
      return isOpen || (argumentCount === fastCall.b && argumentCount > fastCall.a);
    default:
      return true;
  }
}

function checkOpenResults({ subject, instructions, landings }: Flow): void {
  let producer: Instruction | undefined;
  for (let index = 0; index < instructions.length; index++) {
    const instruction = instructions[index]!;
    if (producer === undefined && !COUNTING_OPS.has(instruction.op)) continue;
    const consumesFrom = firstConsumedRegister(instruction);
    if (producer === undefined) {
      if (consumesFrom !== undefined) {
        subject.fail(instruction, "takes multiple results, but nothing has produced them");
      }
    } else {
      landings[instruction.pc] = Landing.Sealed;
      checkWhileOpen(subject, producer, instruction, consumesFrom);
      if (consumesFrom !== undefined) producer = undefined;
    }
    if (producesOpenResults(instruction)) producer = instruction;
  }
}

function checkWhileOpen(
  subject: Subject,
  producer: Instruction,
  instruction: Instruction,
  consumesFrom: number | undefined,
): void {
  const { op } = instruction;
  if (consumesFrom === undefined && !OPEN_RESULTS_OPS.has(op)) {
    subject.fail(producer, `leaves multiple results that ${OPCODES[op].mnemonic} does not take`);
  }
  // NAMECALL supplies the first argument itself, so the open ones start after it.
  const lowest = op === Op.NameCall ? instruction.a + 2 : consumesFrom;
  if (lowest !== undefined && lowest > producer.a) {
    subject.fail(
      instruction,
      `takes multiple results from R${lowest}, but they start at R${producer.a}`,
    );
  }
  if (op === Op.FastProtectedCall) {
    const call = readInstruction(subject.proto.code, jumpTarget(instruction)!);
    if (call.a + 1 + instruction.b !== producer.a) {
      subject.fail(instruction, "miscounts the arguments before its multiple results");
    }
  }
}

function producesOpenResults(instruction: Instruction): boolean {
  if (isCall(instruction)) return instruction.c === 0;
  return instruction.op === Op.GetVarargs && instruction.b === 0;
}

/** Where the values start, if the instruction takes all of them up to the last open result. */
function firstConsumedRegister(instruction: Instruction): number | undefined {
  const { op, a, b, c } = instruction;
  if (isCall(instruction) && b === 0) return a + 1;
  if (op === Op.Return && b === 0) return a;
  if (op === Op.SetList && c === 0) return b;
  return undefined;
}

function checkJump(flow: Flow, instruction: Instruction): void {
  const { subject } = flow;
  const { op, pc } = instruction;
  const target = checkLanding(flow, instruction);
  // A jump too long for its operand goes back to a JUMPX just before it, and on from there.
  const isRelayed = opcodeOf(subject.proto.code[target]!) === Op.JumpWide;
  if (target <= pc && !BACK_EDGE_OPS.has(op) && !isRelayed) {
    subject.fail(instruction, "jumps backwards, which only loop instructions may do");
  }
  if (isIterationStart(instruction)) {
    const first = readInstruction(subject.proto.code, target);
    const loop = isRelayed ? readInstruction(subject.proto.code, checkLanding(flow, first)) : first;
    if (!preparesLoop(instruction, loop)) {
      subject.fail(instruction, "does not lead to a matching FORGLOOP");
    }
  }
}

function checkLanding({ subject, landings }: Flow, jump: Instruction): number {
  const target = jumpTarget(jump)!;
  switch (landings[target]) {
    case Landing.Allowed:
      return target;
    case Landing.SecondWord:
      return subject.fail(jump, `jumps to pc ${target}, the middle of an instruction`);
    case Landing.Sealed:
      return subject.fail(jump, `jumps to pc ${target}, inside a sequence that must run whole`);
    default:
      return subject.fail(jump, `jumps to pc ${target}, outside the code`);
  }
}

function preparesLoop(prepare: Instruction, loop: Instruction): boolean {
  return (
    loop.op === Op.ForEachLoop &&
    loop.a === prepare.a &&
    ((loop.aux & AUX_FLAG) !== 0) === (prepare.op === Op.ForEachPrepareIpairs) &&
    (prepare.op === Op.ForEachPrepare || loopVariableCount(loop) <= TRAVERSAL_VARIABLES)
  );
}
