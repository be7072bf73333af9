// A thread is written as its frames, each with the values that are its own. Where those lie in the stack is
// left for the reader to work out.

import { SavedHandler, SavedStatus, SavedThreadFlag, SaveList, SaveMark } from "../../abi/save";
import { Op } from "../../abi/op";
import { ErrorKind, MetamethodSlot, Protection, TaskState, ThreadStatus } from "../../abi/tags";
import { Cell } from "../../heap/objects/closure";
import { INSTRUCTION_SIZE } from "../../heap/objects/instruction";
import { Frame, Thread } from "../../heap/objects/thread";
import { Value } from "../../heap/objects/value";
import { calleeSlot } from "../../interp/calls";
import { consumerOfOpenResults } from "../../interp/metamethod-calls";
import { isInNestedCall } from "../../interp/nested-calls";
import { isInTaskWait } from "../task/task";
import { addTo, listOf, WORD } from "./lists";
import { hasMark } from "./numbering";
import { writeByte, writeCount } from "./output";
import { isSorting, writeSortSlots } from "./sort-frames";
import { saveObject, writeList, writeValue, writeValues } from "./write-values";

export function savedStatusOf(thread: Thread): SavedStatus {
  if (hasMark(thread, SaveMark.Ended)) return SavedStatus.Finished;
  switch (thread.status) {
    case ThreadStatus.Fresh:
      return SavedStatus.Fresh;
    case ThreadStatus.Yielded:
      return SavedStatus.Yielded;
    case ThreadStatus.Failed:
      return SavedStatus.Failed;
    case ThreadStatus.Parked:
      // Nobody will await an asynchronous call, so one that is in `task.wait` becomes an ordinary task.
      return thread.taskState == TaskState.Asleep && isInTaskWait(thread)
        ? SavedStatus.Yielded
        : SavedStatus.Parked;
    default:
      return SavedStatus.Finished;
  }
}

export function writeThread(thread: Thread): void {
  const status = savedStatusOf(thread);
  writeByte(status);
  writeByte(
    (thread.keepsResults ? SavedThreadFlag.KeepsResults : 0) |
      (thread.hasOverflowed ? SavedThreadFlag.HasOverflowed : 0),
  );
  saveObject(thread.globals);
  if (status == SavedStatus.Fresh) return writeValue(thread.stack);
  if (status == SavedStatus.Finished) {
    const hasResults = thread.status == ThreadStatus.Finished;
    return writeList(thread.stack, hasResults ? thread.top.slotsAbove(thread.stack) : 0);
  }
  const depth = thread.depthOf(thread.frame);
  writeCount(depth);
  if (status == SavedStatus.Failed) {
    writeFailedFrames(thread, 0, depth);
    writeByte(i32(thread.errorKind == ErrorKind.Memory));
    return writeValue(thread.error);
  }
  if (status == SavedStatus.Parked) addTo(SaveList.Notes, thread.address);
  writeFrames(thread, depth, status == SavedStatus.Yielded);
}

function positionOf(frame: Frame): u32 {
  return u32((frame.pc.address - frame.closure.proto.instructions.address) / INSTRUCTION_SIZE);
}

/** Those above `floor`, up to `last`. They never go on, and scripts can see only their functions and lines. */
function writeFailedFrames(thread: Thread, floor: i32, last: i32): void {
  for (let depth = floor + 1; depth <= last; depth++) {
    const frame = thread.frames.plus(depth);
    saveObject(frame.closure);
    if (frame.isLuau) writeCount(frame.closure.proto.owns(frame.pc) ? positionOf(frame) + 1 : 0);
  }
}

function writeFrames(thread: Thread, last: i32, hasYielded: bool): void {
  listOf(SaveList.Pending).length = 0;
  for (let cell = thread.openCells; cell; cell = cell!.nextOpen)
    addTo(SaveList.Pending, cell.address);

  for (let depth = 1; depth <= last; depth++) {
    const frame = thread.frames.plus(depth);
    const callee = depth < last ? calleeOf(frame.plus(1)) : null;
    saveObject(frame.closure);
    if (frame.isLuau) {
      writeLuauFrame(frame, callee);
    } else if (i32(frame.protection) >= Protection.Handling) {
      writeHandlingFrame(thread, frame);
      depth = frame.count;
    } else {
      const end = callee ? callee : hasYielded ? frame.base : thread.top;
      writeByte(SavedHandler.None);
      if (isSorting(frame)) writeSortSlots(frame.base, end);
      else writeList(frame.base, end.slotsAbove(frame.base));
    }
  }
}

function calleeOf(frame: Frame): Value {
  return frame.isLuau ? calleeSlot(frame, frame.closure.proto) : frame.base.plus(-1);
}

function writeHandlingFrame(thread: Thread, frame: Frame): void {
  const isUsual = frame.protection == Protection.Handling;
  writeByte(isUsual ? SavedHandler.Running : SavedHandler.RunningOutOfMemory);
  writeCount(u32(frame.base.number));
  writeCount(frame.count - thread.depthOf(frame));
  writeFailedFrames(thread, thread.depthOf(frame), frame.count);
}

/** `callee` is null unless the frame is making a call. */
function writeLuauFrame(frame: Frame, callee: Value | null): void {
  const proto = frame.closure.proto;
  const inUse = callee ? callee.slotsAbove(frame.base) : proto.registerCount;
  const count = min(inUse, proto.registerCount);
  writeCount(positionOf(frame));
  if (proto.isVararg) writeList(frame.varargs, frame.count);
  writeList(frame.base, count);
  writeCells(frame.base, count);
  if (callee && isInNestedCall(frame)) writeMetamethodNotes(frame);
}

/** The pending cells have the lowest on top. Those of frames that have failed are passed over, and so closed. */
function writeCells(base: Value, count: i32): void {
  const cells = listOf(SaveList.Pending);
  while (cells.length > 0) {
    const cell = load<Cell>(cells.top - WORD);
    const register = cell.location.slotsAbove(base);
    if (register >= count) break;
    cells.pop();
    if (register < 0) continue;
    writeCount(register + 1);
    saveObject(cell);
  }
  writeCount(0);
}

/** What an instruction has to remember across its metamethod. */
export enum Note {
  None,
  Value,
  Negation,
  Position,
}

export function noteKeptBy(op: Op): Note {
  if (op >= Op.JumpIfEqual && op <= Op.JumpIfNotLess) return Note.Negation;
  if (op == Op.GetImport || op == Op.Concat) return Note.Position;
  return op == Op.NameCall ? Note.Value : Note.None;
}

export function fetchesFunction(op: Op): bool {
  return op == Op.GetImport || op == Op.GetGlobal || op == Op.GetField || op == Op.NameCall;
}

function writeMetamethodNotes(frame: Frame): void {
  const registerCount = frame.closure.proto.registerCount;
  const note = frame.base.plus(registerCount + MetamethodSlot.Note);
  const kind = noteKeptBy(frame.pc.op);
  if (kind == Note.Value) writeValue(note);
  else if (kind != Note.None)
    writeCount(kind == Note.Position ? u32(note.integer) : u32(note.isTruthy));

  if (!fetchesFunction(frame.pc.op) || !consumerOfOpenResults(frame.pc)) return;
  const top = frame.base.plus(registerCount + MetamethodSlot.Top);
  if (!top.isTable) return writeCount(u32(top.integer));
  writeCount(registerCount + top.table.arraySize);
  writeValues(top.table.array, top.table.arraySize);
}
