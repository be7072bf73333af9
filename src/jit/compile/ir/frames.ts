import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import type { Emitter } from "./emitter.ts";
import type { FrameState, Node } from "./graph.ts";

/** Writes down where each frame is, and pushes those that were inlined. */
export function writeFrames(
  emit: Emitter,
  frames: readonly FrameState[],
  frame: Node,
  base: Node,
): void {
  frames.forEach((state, depth) => {
    const address = emit.offset(frame, depth * SIZE_OF.Frame);
    if (depth > 0)
      emit.set(Layout.Frame.base, address, emit.offset(base, state.base * SIZE_OF.Value));
    emit.set(Layout.Frame.pc, address, emit.instructionAddress(state.instructions, state.pc));
  });
  if (frames.length > 1)
    emit.setState(Layout.State.frame, emit.offset(frame, (frames.length - 1) * SIZE_OF.Frame));
}
