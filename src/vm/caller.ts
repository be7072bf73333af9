import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { Tag } from "../abi/tags.ts";

export interface Caller {
  /** How many frames below the running one it is. */
  readonly level: number;
  readonly proto: Address;
  readonly chunkName: Uint8Array;
  /** Zero for code without line information. */
  readonly line: number;
}

/** The nearest frame of Luau code on a thread, by default the running one. */
export function findCaller(
  heap: Heap,
  thread: Address = heap.state(Layout.State.thread),
): Caller | undefined {
  const frame = callerFrame(heap, thread);
  if (frame === undefined) return undefined;
  const proto = codeOf(heap, frame);
  const level = (topFrame(heap, thread) - frame) / SIZE_OF.Frame;
  const chunkName = heap.stringBytes(heap.get(Layout.Proto.chunkName, proto)).slice();
  return { level, proto, chunkName, line: heap.core.frameLine(frame) };
}

/** `findCaller(heap)?.proto`, in less time. */
export function findCallerProto(heap: Heap): Address | undefined {
  const frame = callerFrame(heap, heap.state(Layout.State.thread));
  return frame && codeOf(heap, frame);
}

function callerFrame(heap: Heap, thread: Address): Address | undefined {
  const bottom = heap.get(Layout.Thread.frames, thread);
  for (let frame = topFrame(heap, thread); frame > bottom; frame -= SIZE_OF.Frame) {
    if (heap.get(Layout.Code.kind, codeOf(heap, frame)) === Tag.Proto) return frame;
  }
  return undefined;
}

export function topFrame(heap: Heap, thread: Address): Address {
  const isRunning = thread === heap.state(Layout.State.thread);
  return isRunning ? heap.state(Layout.State.frame) : heap.get(Layout.Thread.frame, thread);
}

export function codeOf(heap: Heap, frame: Address): Address {
  const closure = heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
  return heap.get(Layout.Closure.code, closure);
}
