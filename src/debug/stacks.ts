// Threads and their frames, as they lie in the heap.

import { Tag, TaskState, ThreadStatus } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { topFrame } from "../vm/caller.ts";
import type { Machine } from "../vm/machine.ts";
import type { RegisteredProto } from "../vm/loading/protos.ts";

/** A frame by its place, since its address changes when the stack grows. */
export class Frame {
  readonly machine: Machine;
  readonly thread: Address;
  /** From 1, for the first call on the thread. */
  readonly depth: number;
  readonly closure: Address;
  /** Undefined for a builtin or a host function. */
  readonly loaded: RegisteredProto | undefined;

  constructor(machine: Machine, thread: Address, depth: number) {
    this.machine = machine;
    this.thread = thread;
    this.depth = depth;
    this.closure = machine.heap.objectOf(this.base - SIZE_OF.Value);
    this.loaded = machine.protos.get(this.code);
  }

  /** Undefined if no call is running. */
  static running(machine: Machine): Frame | undefined {
    const thread = machine.heap.state(Layout.State.thread);
    const depth = depthOf(machine.heap, thread);
    return depth === 0 ? undefined : new Frame(machine, thread, depth);
  }

  get address(): Address {
    return this.machine.heap.get(Layout.Thread.frames, this.thread) + this.depth * SIZE_OF.Frame;
  }

  get base(): Address {
    return this.machine.heap.get(Layout.Frame.base, this.address);
  }

  get code(): Address {
    return this.machine.heap.get(Layout.Closure.code, this.closure);
  }

  /** Of Luau code. Compiled code that has run out of memory has not written it, and counts as at its start. */
  get pc(): number {
    const { heap } = this.machine;
    const start = heap.get(Layout.Proto.instructions, this.code);
    const pc = (heap.get(Layout.Frame.pc, this.address) - start) / SIZE_OF.Instruction;
    return pc >= 0 && pc < this.loaded!.proto.code.length ? pc : 0;
  }

  /** False once its thread has gone on beyond it. */
  get isThere(): boolean {
    const { heap } = this.machine;
    if (this.depth > depthOf(heap, this.thread)) return false;
    return heap.objectOf(this.base - SIZE_OF.Value) === this.closure;
  }
}

export function depthOf(heap: Heap, thread: Address): number {
  return (topFrame(heap, thread) - heap.get(Layout.Thread.frames, thread)) / SIZE_OF.Frame;
}

/** The top one first. */
export function framesOf(machine: Machine, thread: Address): Frame[] {
  const count = depthOf(machine.heap, thread);
  return Array.from({ length: count }, (_, index) => new Frame(machine, thread, count - index));
}

/** It runs a module's top level, which a client sees as a part of the thread that has called `require`. */
export function isLoading(heap: Heap, thread: Address): boolean {
  return heap.get(Layout.Thread.taskState, thread) === TaskState.Loading;
}

/** The thread and those of the modules that it is loading, the innermost first. */
export function withModules(machine: Machine, thread: Address): Address[] {
  const inner = resumedBy(machine, thread);
  return inner && isLoading(machine.heap, inner)
    ? [...withModules(machine, inner), thread]
    : [thread];
}

/** The thread that a client sees as running. */
export function runningThread(heap: Heap): Address {
  let thread = heap.state(Layout.State.thread);
  while (isLoading(heap, thread)) thread = heap.get(Layout.Thread.resumer, thread);
  return thread;
}

export function isAlive(heap: Heap, object: Address): boolean {
  if (heap.get(Layout.HeapObject.kind, object) !== Tag.Thread) return false;
  const status: ThreadStatus = heap.get(Layout.Thread.status, object);
  return status !== ThreadStatus.Finished && status !== ThreadStatus.Failed;
}

function resumedBy(machine: Machine, thread: Address): Address | undefined {
  const { heap } = machine;
  if (heap.get(Layout.Thread.status, thread) === ThreadStatus.Parked) {
    // See `Frame.parkedThread`.
    const top = new Frame(machine, thread, depthOf(heap, thread));
    return top.loaded ? undefined : heap.get(Layout.Frame.pc, top.address);
  }
  let inner = heap.state(Layout.State.thread);
  while (inner !== 0 && heap.get(Layout.Thread.resumer, inner) !== thread)
    inner = heap.get(Layout.Thread.resumer, inner);
  return inner;
}
