// Gives loaded protos the code of another chunk of the same source. They keep their addresses, so every closure
// of them runs the new code, and frames that are waiting move over to it.

import { Tag, ThreadStatus } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { protoOf, readInstructions, type Chunk } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { codeOf } from "../caller.ts";
import { objectsOf } from "../census.ts";
import { loadProtos } from "../loading/loader.ts";
import type { LoadedChunk } from "../loading/protos.ts";
import type { Machine } from "../machine.ts";
import { samePlace } from "./same-place.ts";

interface Frame {
  readonly address: Address;
  /** It has no call of its own in progress. */
  readonly isTop: boolean;
  /** It is kept only for tracebacks. */
  readonly hasFailed: boolean;
}

/** By proto. */
export type Frames = ReadonlyMap<Address, readonly Frame[]>;

export const NO_FRAMES: Frames = new Map();

/** For visits that may replace code. To find the frames takes a walk of the whole heap, so that waits for the first. */
export function forEachLoad(
  machine: Machine,
  visit: (load: LoadedChunk, frames: () => Frames) => void,
): void {
  let frames: Frames | undefined;
  const visitAll = (): void => {
    for (const load of new Set(Array.from(machine.protos.values(), (loaded) => loaded.load)))
      visit(load, () => (frames ??= framesIn(machine.heap)));
  };
  if (machine.debugger) machine.debugger.standAside(visitAll);
  else visitAll();
}

function framesIn(heap: Heap): Frames {
  const frames = new Map<Address, Frame[]>();
  for (const thread of objectsOf(heap)) {
    if (heap.get(Layout.HeapObject.kind, thread) !== Tag.Thread) continue;
    const hasFailed = heap.get(Layout.Thread.status, thread) === ThreadStatus.Failed;
    const [bottom, top] = [Layout.Thread.frames, Layout.Thread.frame].map((field) =>
      heap.get(field, thread),
    );
    for (let address = top!; address > bottom!; address -= SIZE_OF.Frame) {
      const code = codeOf(heap, address);
      if (!frames.has(code)) frames.set(code, []);
      frames.get(code)!.push({ address, isTop: address === top, hasFailed });
    }
  }
  return frames;
}

/** None of the load's code may be running. Gives undefined, and changes nothing, if a frame cannot move. */
export function replaceCode(
  machine: Machine,
  load: LoadedChunk,
  chunk: Chunk,
  frames: Frames,
): LoadedChunk | undefined {
  const { core, heap, protos, tiering, libraries } = machine;
  const living = load.protos.filter((loaded) => protos.has(loaded));
  const moves = living.flatMap(({ address: proto, index, instructions }) => {
    const waiting = frames.get(proto) ?? [];
    const others = waiting.length === 0 ? [] : readInstructions(protoOf(chunk, index).code);
    const first = heap.get(Layout.Proto.instructions, proto);
    return waiting.map(({ address, isTop, hasFailed }) => {
      const from = (heap.get(Layout.Frame.pc, address) - first) / SIZE_OF.Instruction;
      const pc = samePlace(instructions, others, from, isTop && !hasFailed);
      return { proto, address, pc: hasFailed ? (pc ?? 0) : pc };
    });
  });
  if (moves.some(({ pc }) => pc === undefined)) return undefined;

  const setting = { chunkName: "", globals: libraries, home: 0, replaceable: libraries };
  const donors = withoutMemoryLimit(heap, () => loadProtos(heap, chunk, setting));
  for (const loaded of living) {
    tiering.invalidate(loaded);
    tiering.release(loaded);
    core.exchangeCode(loaded.address, donors[loaded.index]!);
  }
  for (const { proto, address, pc } of moves) {
    const first = heap.get(Layout.Proto.instructions, proto);
    heap.set(Layout.Frame.pc, address, first + pc! * SIZE_OF.Instruction);
    heap.set(Layout.Proto.callCount, proto, 1);
  }
  return protos.replace(load, chunk);
}
