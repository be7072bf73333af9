import { POINTER_SIZE, type Heap } from "../bridge/heap.ts";
import { Layout } from "../generated/layout.ts";

/**
 * The address of every table, record, closure, cell, userdata, thread and proto that can be reached, if only
 * through a weak table. They are good until Luau code next runs.
 */
export function objectsOf(heap: Heap): Uint32Array {
  const list = heap.core.takeCensus();
  const start = heap.get(Layout.ScratchStack.data, list);
  const count = heap.get(Layout.ScratchStack.length, list) / POINTER_SIZE;
  const objects = new Uint32Array(heap.bytes.buffer, start, count).slice();
  heap.core.endCensus();
  return objects;
}
