// Lays a thread's frames out in its stack, each where the call below it would have put it. So a graph cannot
// say where anything lies, and what is left to verify is that each frame can go on from what it has. What takes
// the flow of the bytecode to know is left to the host, as claims.

import {
  BUILTIN_STACK_SLOTS,
  MAX_CALL_DEPTH,
  MAX_CALL_DEPTH_IN_HANDLER,
  MAX_NESTING_IN_HANDLER,
  MAX_STACK_SLOTS,
} from "../../abi/limits";
import { Op, SHIFTED_CALL } from "../../abi/op";
import {
  FrameClaim,
  SavedHandler,
  SavedStatus,
  SavedThreadFlag,
  SaveFault,
  SaveList,
} from "../../abi/save";
import {
  ErrorKind,
  LOOP_CONTROL_REGISTERS,
  MetamethodSlot,
  Protection,
  Tag,
  TaskState,
  ThreadStatus,
} from "../../abi/tags";
import { allocate } from "../../heap/gc/allocator";
import { Cell, Closure, Code, listWithCells } from "../../heap/objects/closure";
import { Instruction } from "../../heap/objects/instruction";
import { newTable, Table } from "../../heap/objects/table";
import { Frame, FRAME_SIZE, reserveSlotsOf, Thread } from "../../heap/objects/thread";
import { Value, VALUE_SIZE } from "../../heap/objects/value";
import { consumerOfOpenResults, MAX_OPERANDS } from "../../interp/metamethod-calls";
import { isInNestedCall } from "../../interp/nested-calls";
import { checkCallingBuiltin, isXpcall, isYielding } from "./builtin-frames";
import { demand, expectValues, readAtMost, readByte } from "./input";
import { addTo } from "./lists";
import { readObject, readValue, readValues } from "./read-values";
import { fetchesFunction, Note, noteKeptBy } from "./write-threads";

export function readThread(thread: Thread): void {
  const status = readAtMost(SavedStatus.Failed, SaveFault.Thread);
  const flags = readAtMost(
    SavedThreadFlag.KeepsResults | SavedThreadFlag.HasOverflowed,
    SaveFault.Thread,
  );
  demand(thread.taskState != TaskState.Held || status == SavedStatus.Parked, SaveFault.Task);
  thread.keepsResults = (flags & SavedThreadFlag.KeepsResults) != 0;
  thread.hasOverflowed = (flags & SavedThreadFlag.HasOverflowed) != 0;
  thread.globals = readObject<Table>(Tag.Table);
  if (status == SavedStatus.Fresh) {
    pushFunction(thread);
    return;
  }
  if (status == SavedStatus.Finished) {
    thread.status = ThreadStatus.Finished;
    return pushList(thread, 0);
  }

  const last = readDepth(thread, status == SavedStatus.Failed);
  if (status == SavedStatus.Failed) {
    thread.status = ThreadStatus.Failed;
    readFailedFrames(thread, last);
    if (readAtMost(1, SaveFault.Thread)) thread.errorKind = u8(ErrorKind.Memory);
    return readValue(thread.error);
  }
  thread.status = status == SavedStatus.Yielded ? ThreadStatus.Yielded : ThreadStatus.Parked;
  readFrames(thread, last);
  if (thread.status == ThreadStatus.Parked) addTo(SaveList.Pending, thread.address);
  else checkYielded(thread);
}

/** Makes room for the frames too. */
function readDepth(thread: Thread, hasFailed: bool): i32 {
  const limit = hasFailed || thread.hasOverflowed ? MAX_CALL_DEPTH_IN_HANDLER : MAX_CALL_DEPTH;
  const last = expectValues(readAtMost(limit - 1, SaveFault.Thread));
  demand(hasFailed || last > 0, SaveFault.Thread);
  if (last >= thread.frameCapacity) {
    thread.frameCapacity = last + 1;
    thread.frame = thread.frames = changetype<Frame>(allocate(usize(last + 1) * FRAME_SIZE));
    thread.frame.base = thread.stack;
  }
  return last;
}

/** Pushes `count` nils, with room for `spare` more. Returns the first. */
function pushSlots(thread: Thread, count: i32, spare: i32): Value {
  const size = thread.top.slotsAbove(thread.stack) + count;
  demand(size <= MAX_STACK_SLOTS, SaveFault.Thread);
  reserveSlotsOf(thread, size + spare);
  const first = thread.top;
  thread.top = first.plus(count);
  return first;
}

function pushList(thread: Thread, spare: i32): void {
  const count = expectValues(readAtMost(MAX_STACK_SLOTS, SaveFault.Thread));
  readValues(pushSlots(thread, count, spare), count);
}

function pushFunction(thread: Thread): Closure {
  const closure = readObject<Closure>(Tag.Function);
  pushSlots(thread, 1, 0).setObject(closure);
  return closure;
}

/** For the function that is on top of the stack. */
function pushFrame(thread: Thread): Frame {
  const frame = (thread.frame = thread.frame.plus(1));
  memory.fill(frame.address, 0, FRAME_SIZE);
  frame.base = thread.top;
  return frame;
}

/** The stack is left as if the frames had no values, which only the collector looks for. */
function readFailedFrames(thread: Thread, count: i32): void {
  for (; count > 0; count--) {
    const closure = pushFunction(thread);
    const frame = pushFrame(thread);
    if (!closure.isLuau) continue;
    const proto = closure.proto;
    const position = readAtMost(proto.length, SaveFault.Frame);
    if (position > 0) frame.pc = proto.instructions.plus(position - 1);
    pushSlots(thread, 0, proto.registerCount);
  }
}

/** Each frame that is making a call leaves the top of the stack where its callee belongs. */
function readFrames(thread: Thread, last: i32): void {
  // Counted as `recountNesting` does.
  let nesting = 0;
  while (thread.depthOf(thread.frame) < last) {
    const isCalling = thread.depthOf(thread.frame) + 1 < last;
    const closure = pushFunction(thread);
    const handler = closure.isLuau ? SavedHandler.None : readByte();
    if (handler != SavedHandler.None) {
      nesting = readHandlingFrame(thread, handler, nesting, last);
      continue;
    }
    if (closure.isLuau) readLuauFrame(thread, closure, isCalling);
    else readBuiltinFrame(thread, isCalling);
    if (isCalling && isInNestedCall(thread.frame)) nesting++;
  }
  const limit = thread.status == ThreadStatus.Yielded ? 0 : MAX_NESTING_IN_HANDLER;
  demand(nesting <= limit, SaveFault.Thread);
}

function checkYielded(thread: Thread): void {
  const frame = thread.frame;
  const caller = frame.plus(-1);
  demand(isYielding(frame) && thread.top == frame.base, SaveFault.Thread);
  if (frame.closure.builtin.continuation == 0 && caller != thread.frames && caller.isLuau)
    thread.yieldingProto = caller.closure.proto;
}

function readBuiltinFrame(thread: Thread, isCalling: bool): void {
  const frame = pushFrame(thread);
  pushList(thread, BUILTIN_STACK_SLOTS);
  if (!isCalling) return;
  if (frame.closure.builtin.hostId != 0) claim(frame.closure.code, 0, FrameClaim.Calls);
  else checkCallingBuiltin(thread, frame);
  frame.calleeIndex = thread.top.slotsAbove(frame.base);
}

/** As `interp/catching.ts` has it. Returns how deep the handler is nested. */
function readHandlingFrame(thread: Thread, handler: i32, outerNesting: i32, last: i32): i32 {
  const frame = pushFrame(thread);
  const above = last - thread.depthOf(frame);
  const nesting = readAtMost(MAX_NESTING_IN_HANDLER, SaveFault.BuiltinFrame);
  const isSound = handler <= SavedHandler.RunningOutOfMemory && nesting > outerNesting && above > 0;
  demand(isSound && isXpcall(frame), SaveFault.BuiltinFrame);
  const isUsual = handler == SavedHandler.Running;
  frame.protection = u16(isUsual ? Protection.Handling : Protection.HandlingOutOfMemory);
  pushSlots(thread, 1, BUILTIN_STACK_SLOTS).setNumber(f64(nesting));
  readFailedFrames(thread, readAtMost(above - 1, SaveFault.BuiltinFrame));
  frame.count = thread.depthOf(thread.frame);
  frame.calleeIndex = thread.top.slotsAbove(frame.base);
  return nesting;
}

function claim(code: Code, position: i32, claimed: i32): void {
  addTo(SaveList.Notes, code.address);
  addTo(SaveList.Notes, position);
  addTo(SaveList.Notes, claimed);
}

function readLuauFrame(thread: Thread, closure: Closure, isCalling: bool): void {
  const proto = closure.proto;
  const position = readAtMost(proto.length - 1, SaveFault.Frame);
  const pc = proto.instructions.plus(position);
  claim(proto, position, isCalling ? FrameClaim.Calls : FrameClaim.Starts);

  let varargCount = 0;
  if (proto.isVararg) {
    const first = pushSlots(thread, proto.parameterCount, 0).slotsAbove(thread.stack);
    pushList(thread, 0);
    varargCount = thread.top.slotsAbove(thread.stack) - first - proto.parameterCount;
    pushSlots(thread, 1, 0).setObject(closure);
  }
  const frame = pushFrame(thread);
  frame.pc = pc;
  frame.count = varargCount;

  const registerCount = proto.registerCount;
  const end = isCalling ? calleePosition(pc, registerCount) : registerCount;
  const count = expectValues(readAtMost(min(end, registerCount), SaveFault.Frame));
  pushSlots(thread, 0, registerCount + MetamethodSlot.Callee + 1 + MAX_OPERANDS);
  readValues(frame.base, count);
  readCells(thread, position, count);
  if (isCalling && isInNestedCall(frame)) readMetamethodNotes(frame);
  if (isCalling) thread.top = frame.base.plus(end);
}

/** @inline */
function registerIn(operand: u16): i32 {
  return i32(operand) / i32(VALUE_SIZE);
}

/** Where the instruction has its callee. The place of an AUX word reads as NOP, and so is refused. */
function calleePosition(pc: Instruction, registerCount: i32): i32 {
  if (pc.op == Op.Call) return registerIn(pc.a);
  if (pc.op == SHIFTED_CALL) return registerIn(pc.a) + 1;
  if (pc.op == Op.ForEachLoop) return registerIn(pc.a) + LOOP_CONTROL_REGISTERS;
  demand(hasMetamethod(pc.op), SaveFault.Frame);
  return registerCount + MetamethodSlot.Callee;
}

function hasMetamethod(op: Op): bool {
  switch (op) {
    case Op.GetGlobal:
    case Op.SetGlobal:
    case Op.NameCall:
    case Op.Concat:
    case Op.Negate:
    case Op.Length:
    case Op.ConstantSubtract:
    case Op.ConstantDivide:
    case Op.FloorDivide:
    case Op.FloorDivideConstant:
    case Op.ForEachPrepare:
      return true;
    default:
      // The accesses to tables; and the comparisons, which the rest of arithmetic follows.
      return (
        (op >= Op.GetImport && op <= Op.SetElement) ||
        (op >= Op.JumpIfEqual && op <= Op.PowerConstant)
      );
  }
}

/** They come from the lowest register up, and a cell is open in one place at most. */
function readCells(thread: Thread, position: i32, registerCount: i32): void {
  const frame = thread.frame;
  for (
    let previous = 0, next: i32;
    (next = readAtMost(registerCount, SaveFault.Cell));
    previous = next
  ) {
    const cell = readObject<Cell>(Tag.Cell);
    demand(next > previous && cell.location == cell.ownValue, SaveFault.Cell);
    claim(frame.closure.code, position, next - 1);
    listWithCells(thread);
    cell.location = frame.base.plus(next - 1);
    cell.nextOpen = thread.openCells;
    thread.openCells = cell;
  }
}

function readMetamethodNotes(frame: Frame): void {
  const pc = frame.pc;
  const registerCount = frame.closure.proto.registerCount;
  const note = frame.base.plus(registerCount + MetamethodSlot.Note);
  const kind = noteKeptBy(pc.op);
  if (kind == Note.Value) {
    readValue(note);
  } else if (kind == Note.Negation) {
    note.setBoolean(readAtMost(1, SaveFault.Frame) != 0);
  } else if (kind == Note.Position) {
    const isConcat = pc.op == Op.Concat;
    const end = isConcat ? registerIn(pc.c) : pc.plus(1).operand;
    note.setInteger(readAtMost(end - 1, SaveFault.Frame));
    demand(!isConcat || note.integer >= registerIn(pc.b), SaveFault.Frame);
  }
  if (fetchesFunction(pc.op)) readOpenResults(frame, registerCount);
}

/** See `saveTop`. */
function readOpenResults(frame: Frame, registerCount: i32): void {
  const top = frame.base.plus(registerCount + MetamethodSlot.Top);
  const consumer = consumerOfOpenResults(frame.pc);
  if (!consumer) return top.setInteger(0);
  const op = consumer.op;
  const first = registerIn(op == Op.SetList ? consumer.b : consumer.a);
  const end = readAtMost(MAX_STACK_SLOTS, SaveFault.Frame);
  demand(end >= first + i32(op != Op.SetList && op != Op.Return), SaveFault.Frame);
  if (end <= registerCount) return top.setInteger(end);
  const beyond = newTable(expectValues(end - registerCount), 0);
  top.setTable(beyond);
  readValues(beyond.array, beyond.arraySize);
}
