import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import type { Emitter } from "./emitter.ts";
import type { FrameState } from "./graph.ts";

/** Writes down where each frame is, and pushes those that were inlined. */
export function writeFrames(emit: Emitter, innermost: FrameState): void {
  const outermost = emit.frame();
  const base = innermost.caller && emit.base();
  for (let frame: FrameState | undefined = innermost; frame; frame = frame.caller) {
    const address = emit.offset(outermost, frame.depth * SIZE_OF.Frame);
    if (frame.caller)
      emit.set(Layout.Frame.base, address, emit.offset(base!, frame.base * SIZE_OF.Value));
    if (frame.varargCount !== undefined) emit.set(Layout.Frame.count, address, frame.varargCount);
    emit.set(Layout.Frame.pc, address, emit.instructionAddress(frame.instructions, frame.pc));
    if (frame.caller && frame === innermost) emit.setState(Layout.State.frame, address);
  }
  addToNesting(emit, innermost.nesting);
}

/** `vm.nesting` counts an inlined metamethod only while that has its frame. */
export function addToNesting(emit: Emitter, count: number): void {
  if (count === 0) return;
  emit.setState(
    Layout.State.nesting,
    emit.op("i32.add", emit.getState(Layout.State.nesting), count),
  );
}
