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
  const bottom = heap.get(Layout.Thread.frames, thread);
  const isRunning = thread === heap.state(Layout.State.thread);
  let frame = isRunning ? heap.state(Layout.State.frame) : heap.get(Layout.Thread.frame, thread);
  for (let level = 0; frame > bottom; level++, frame -= SIZE_OF.Frame) {
    const closure = heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
    const code = heap.get(Layout.Closure.code, closure);
    if (heap.get(Layout.Code.kind, code) !== Tag.Proto) continue;

    const chunkName = heap.stringBytes(heap.get(Layout.Proto.chunkName, code)).slice();
    return { level, proto: code, chunkName, line: heap.core.frameLine(frame) };
  }
  return undefined;
}
