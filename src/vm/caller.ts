import type { Heap } from "../bridge/heap.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { Tag } from "../heap/tags.ts";

export interface Caller {
  /** How many frames below the running one it is. */
  readonly level: number;
  readonly chunkName: Uint8Array;
  /** Zero for code without line information. */
  readonly line: number;
}

/** The nearest frame of Luau code on the running thread. */
export function findCaller(heap: Heap): Caller | undefined {
  const bottom = heap.get(Layout.Thread.frames, heap.state(Layout.State.thread));
  let frame = heap.state(Layout.State.frame);
  for (let level = 0; frame > bottom; level++, frame -= SIZE_OF.Frame) {
    const closure = heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
    const code = heap.get(Layout.Closure.code, closure);
    if (heap.get(Layout.Code.kind, code) !== Tag.Proto) continue;

    const chunkName = heap.stringBytes(heap.get(Layout.Proto.chunkName, code)).slice();
    const offset = heap.get(Layout.Frame.pc, frame) - heap.get(Layout.Proto.instructions, code);
    const line = heap.pointerAt(heap.get(Layout.Proto.lines, code), offset / SIZE_OF.Instruction);
    return { level, chunkName, line };
  }
  return undefined;
}
