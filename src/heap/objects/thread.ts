// A thread is a stack of values and a stack of frames, both in linear memory, so that the host stack
// can be thrown away at any call. Both move when they grow: after anything that may call or grow,
// take addresses afresh from `vm.frame`.
//
// Every slot of a stack always holds a valid value, however stale: the collector marks the slots in
// use and clears the rest.

import { allocate, canAllocate } from "../gc/allocator";
import { clearGranules, copyBytes } from "../bytes";
import { Cell, closeCellsOf, Closure, Proto } from "./closure";
import { raiseHandlerError, raiseOutOfMemory, runtimeError } from "../errors";
import { Instruction } from "./instruction";
import {
  MAX_CALL_DEPTH,
  MAX_CALL_DEPTH_IN_HANDLER,
  MAX_COMPILED_FRAME_SLOTS,
  MAX_STACK_SLOTS,
} from "../../abi/limits";
import { blockBarrier, threadBarrier } from "../gc/marking";
import { HeapObject, newObject } from "./object";
import { vm } from "../state";
import { Table } from "./table";
import { ErrorKind, Tag, TaskState, ThreadStatus } from "../../abi/tags";
import { Value, VALUE_SIZE } from "./value";

export const FRAME_SIZE: usize = 16;
export const INITIAL_SLOTS = 24;
const INITIAL_FRAMES = 7;

@unmanaged
export class Frame {
  /** The first register or argument. The function is in the slot below. */
  base: Value;
  /** Luau code: the instruction being run, as of the last time that anyone could ask. */
  pc: Instruction;
  /** Vararg code: how many varargs lie below the function. A builtin: the results it was handed. */
  count: i32;
  /** A `Protection`. A builtin: what it does with an error. Luau code: anything, or `Invalidated`. */
  protection: u16;
  /** Luau code that is being interpreted: whether the same dispatch loop is to go on with its caller. */
  isCalledInLoop: bool;
  padding: u8;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline plus(count: i32): Frame {
    return changetype<Frame>(this.address + usize(count) * FRAME_SIZE);
  }
  @inline get closure(): Closure {
    return this.base.plus(-1).closure;
  }
  @inline get isLuau(): bool {
    return this.closure.isLuau;
  }
  /** A builtin has no `pc`, and keeps in its place the slot of the nested call that it is making. */
  @inline get calleeIndex(): i32 {
    return changetype<i32>(this.pc);
  }
  set calleeIndex(index: i32) {
    this.pc = changetype<Instruction>(index);
  }
  /** Or, while it is parked, the thread that it is resuming. */
  @inline get parkedThread(): Thread | null {
    return changetype<Thread | null>(this.pc);
  }
  set parkedThread(thread: Thread | null) {
    this.pc = changetype<Instruction>(thread);
  }
  @inline get varargs(): Value {
    return this.base.plus(-1 - this.count);
  }
  get line(): i32 {
    return this.closure.proto.lineAt(this.pc);
  }
}

/** A thread's first frame is empty and runs nothing; the host's values lie in it. */
@unmanaged
export class Thread extends HeapObject {
  errorPayload: u64;
  errorTagWord: u64;
  status: ThreadStatus;
  /** The environment of the code that this thread loads. */
  globals: Table;
  stack: Value;
  stackEnd: Value;
  frames: Frame;
  frameCapacity: i32;
  /** `vm.frame` and `vm.top`, while another thread runs. */
  frame: Frame;
  top: Value;
  openCells: Cell | null;
  /** The thread that resumed this one and waits for it. */
  resumer: Thread | null;
  /** While it is yielded: the proto of the Luau frame to which a resume's values go straight back, if any. */
  yieldingProto: Proto | null;
  /** The job of its last `task.wait`. */
  timer: Table | null;
  /** `vm.nesting` when it was resumed. It may yield only at that level. */
  yieldableNesting: i16;
  errorKind: u8;
  isListedWithCells: bool;
  isDirty: bool;
  /** A stack overflow is being handled, so the thread may go deeper than usual. */
  hasOverflowed: bool;
  /** The host runs it asynchronously. */
  isTask: bool;
  /** A `TaskState`. */
  taskState: u8;

  /** The host has spawned it, so what it returns stays on its stack. */
  @inline get keepsResults(): bool {
    return this.flags != 0;
  }
  set keepsResults(keeps: bool) {
    this.flags = u8(keeps);
  }
  /** Calls that JavaScript is making on it. While there are any, it cannot park. */
  @inline get synchronousCalls(): i32 {
    return this.count;
  }
  set synchronousCalls(count: i32) {
    this.count = u8(count);
  }
  /** What the thread failed with. */
  @inline get error(): Value {
    return changetype<Value>(this.address + offsetof<Thread>("errorPayload"));
  }
  /** The top frame, whether or not the thread is running. */
  @inline get currentFrame(): Frame {
    return this == vm.thread ? vm.frame : this.frame;
  }
  @inline depthOf(frame: Frame): i32 {
    return i32((frame.address - this.frames.address) / FRAME_SIZE);
  }
}

/** @inline */
function newStack(): Value {
  const size = usize(INITIAL_SLOTS) * VALUE_SIZE;
  const stack = vm.spareStack != 0 ? vm.spareStack : allocate(size);
  vm.spareStack = 0;
  clearGranules(stack, size);
  return changetype<Value>(stack);
}

export function newThread(globals: Table): Thread {
  const stack = newStack();
  const frames = changetype<Frame>(allocate(usize(INITIAL_FRAMES) * FRAME_SIZE));
  const thread = newObject<Thread>(Tag.Thread, offsetof<Thread>());
  thread.status = ThreadStatus.Fresh;
  thread.error.setNil();
  thread.globals = globals;
  thread.stack = stack;
  thread.stackEnd = stack.plus(INITIAL_SLOTS);
  thread.frames = frames;
  thread.frameCapacity = INITIAL_FRAMES;
  thread.frame = frames;
  thread.top = stack;
  thread.openCells = null;
  thread.resumer = null;
  thread.timer = null;
  thread.yieldingProto = null;
  thread.yieldableNesting = -1;
  thread.errorKind = u8(ErrorKind.Runtime);
  thread.isListedWithCells = false;
  thread.isDirty = false;
  thread.hasOverflowed = false;
  thread.isTask = false;
  thread.taskState = u8(TaskState.None);
  frames.base = stack;
  return thread;
}

/** Empties a thread that is not running. */
export function resetThread(thread: Thread): void {
  closeCellsOf(thread, thread.stack);
  thread.frame = thread.frames;
  thread.top = thread.stack;
  thread.error.setNil();
  thread.status = ThreadStatus.Finished;
  thread.hasOverflowed = false;
}

/**
 * Leaves the stack of a thread that has been reset to the next new one, since to restart a task is common.
 * An empty stack in the block of its frames takes its place.
 */
export function giveUpStack(thread: Thread): void {
  if (thread.stackEnd != thread.stack.plus(INITIAL_SLOTS)) return;
  vm.spareStack = thread.stack.address;
  const empty = changetype<Value>(thread.frames);
  thread.stack = thread.stackEnd = thread.top = thread.frames.base = empty;
}

/** @inline */
export function callDepth(): i32 {
  return vm.thread.depthOf(vm.frame);
}

/**
 * Writes the running thread's position back to it.
 * @inline
 */
export function saveThread(): void {
  vm.thread.frame = vm.frame;
  vm.thread.top = vm.top;
}

/**
 * Makes `thread` the running one. Its native depth limit is the caller's to set.
 * @inline
 */
export function switchTo(thread: Thread): void {
  const running = vm.thread;
  running.frame = vm.frame;
  running.top = vm.top;
  threadBarrier(running);
  loadThread(thread);
}

/** @inline */
export function loadThread(thread: Thread): void {
  vm.thread = thread;
  vm.frame = thread.frame;
  vm.top = thread.top;
  vm.stackLimit = thread.stackEnd.address;
}

/** @inline */
function depthLimitOf(thread: Thread): i32 {
  return thread.hasOverflowed ? MAX_CALL_DEPTH_IN_HANDLER : MAX_CALL_DEPTH;
}

/** @inline */
export function setNativeDepthLimit(depth: i32): void {
  setLimitsOf(vm.thread, depth);
}

/**
 * The same, for a caller that has the running thread at hand.
 * @inline
 */
export function setLimitsOf(thread: Thread, depth: i32): void {
  const frames = thread.frames;
  const room = min(thread.frameCapacity, depthLimitOf(thread));
  vm.nativeDepthLimit = depth;
  vm.frameEnd = frames.plus(room).address;
  vm.frameLimit = frames.plus(min(room, depth)).address;
}

/** Makes room for `count` more frames. Returns false if they would overflow the stack. */
export function reserveFrames(count: i32): bool {
  const thread = vm.thread;
  const needed = callDepth() + count + 1;
  if (needed > depthLimitOf(thread)) return false;
  if (needed > thread.frameCapacity) {
    const capacity = min(max(needed, thread.frameCapacity * 2), MAX_CALL_DEPTH_IN_HANDLER);
    const frames = changetype<Frame>(allocate(usize(capacity) * FRAME_SIZE));
    const depth = callDepth();
    copyBytes(frames.address, thread.frames.address, usize(depth + 1) * FRAME_SIZE);
    blockBarrier(thread, frames.address);
    thread.frames = frames;
    thread.frameCapacity = capacity;
    vm.frame = frames.plus(depth);
    setNativeDepthLimit(vm.nativeDepthLimit);
  }
  return true;
}

export function raiseStackOverflow(): void {
  if (vm.thread.hasOverflowed) raiseHandlerError();
  vm.thread.hasOverflowed = true;
  setNativeDepthLimit(vm.nativeDepthLimit);
  runtimeError("stack overflow");
}

/**
 * Makes room for `count` slots from `slot` on, in the running thread. Returns where `slot` is now.
 * @inline
 */
export function reserveSlots(slot: Value, count: i32): Value {
  return slot.plus(count).address <= vm.stackLimit ? slot : growStack(slot, count);
}

export function growStack(slot: Value, count: i32): Value {
  const index = slot.slotsAbove(vm.thread.stack);
  saveThread();
  reserveSlotsOf(vm.thread, index + count);
  loadThread(vm.thread);
  return vm.thread.stack.plus(index);
}

/** Makes the stack of a thread whose position is saved at least `size` slots long. */
export function reserveSlotsOf(thread: Thread, size: i32): void {
  const oldSize = thread.stackEnd.slotsAbove(thread.stack);
  if (size <= oldSize) return;
  if (size > MAX_STACK_SLOTS) raiseOutOfMemory();
  moveStack(thread, min(max(size, oldSize * 2), MAX_STACK_SLOTS));
}

/** Gives back most of a stack that deep recursion left behind. Only at a safepoint. */
export function shrinkRunningStack(): void {
  const thread = vm.thread;
  saveThread();
  // A compiled function checked for all the room it will need when it was entered.
  const needed = usedEnd(thread).slotsAbove(thread.stack) + MAX_COMPILED_FRAME_SLOTS;
  const size = thread.stackEnd.slotsAbove(thread.stack);
  if (size < 8 * needed || !canAllocate(usize(size / 2) * VALUE_SIZE)) return;
  moveStack(thread, size / 2);
  loadThread(thread);
}

function moveStack(thread: Thread, size: i32): void {
  const bytes = usize(size) * VALUE_SIZE;
  const keptBytes = min(bytes, thread.stackEnd.address - thread.stack.address);
  const stack = allocate(bytes);
  copyBytes(stack, thread.stack.address, keptBytes);
  clearGranules(stack + keptBytes, bytes - keptBytes);
  blockBarrier(thread, stack);

  const shift = stack - thread.stack.address;
  for (let frame = thread.frames; frame.address <= thread.frame.address; frame = frame.plus(1)) {
    frame.base = changetype<Value>(frame.base.address + shift);
  }
  for (let cell = thread.openCells; cell; cell = cell!.nextOpen) {
    cell.location = changetype<Value>(cell.location.address + shift);
  }
  thread.top = changetype<Value>(thread.top.address + shift);
  thread.stack = changetype<Value>(stack);
  thread.stackEnd = thread.stack.plus(size);
}

/**
 * The end of the slots in use, given a thread's top frame and top.
 * @inline
 */
export function slotsEnd(thread: Thread, frame: Frame, top: Value): Value {
  if (frame == thread.frames || !frame.isLuau) return top;
  const registersEnd = frame.base.plus(frame.closure.proto.registerCount);
  return registersEnd.address > top.address ? registersEnd : top;
}

/** `slotsEnd` for a thread whose position is saved. */
export function usedEnd(thread: Thread): Value {
  return slotsEnd(thread, thread.frame, thread.top);
}
