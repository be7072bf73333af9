import type { Address } from "../bridge/core.ts";
import type { Heap } from "../bridge/heap.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import { Tag } from "../heap/tags.ts";
import { joinBytes, type Bytes } from "./bytes.ts";

/** A call in progress. */
export interface CallFrame {
  /** A `Proto` or a `Builtin`. */
  readonly code: Address;
  readonly name: Uint8Array | undefined;
  /** Undefined for a builtin. */
  readonly chunkName: Uint8Array | undefined;
  /** Zero for a builtin, and for code without line information. */
  readonly line: number;
}

/** Frames shown at each end of a traceback. */
const TRACEBACK_REACH = 10;

/** A thread's frames, the innermost first. */
export function* framesOf(heap: Heap, thread: Address): Generator<CallFrame> {
  const isRunning = thread === heap.state(Layout.State.thread);
  const top = isRunning ? heap.state(Layout.State.frame) : heap.get(Layout.Thread.frame, thread);
  const bottom = heap.get(Layout.Thread.frames, thread);
  for (let frame = top; frame > bottom; frame -= SIZE_OF.Frame) yield readFrame(heap, frame);
}

function readFrame(heap: Heap, frame: Address): CallFrame {
  const copyOf = (string: Address): Uint8Array => heap.stringBytes(string).slice();
  const closure = heap.objectOf(heap.get(Layout.Frame.base, frame) - SIZE_OF.Value);
  const code = heap.get(Layout.Closure.code, closure);
  const nameString = heap.get(Layout.Code.name, code);
  const name = nameString === 0 ? undefined : copyOf(nameString);
  if (heap.get(Layout.Code.kind, code) !== Tag.Proto) {
    return { code, name, chunkName: undefined, line: 0 };
  }
  const chunkName = copyOf(heap.get(Layout.Proto.chunkName, code));
  const offset = heap.get(Layout.Frame.pc, frame) - heap.get(Layout.Proto.instructions, code);
  const line = heap.pointerAt(heap.get(Layout.Proto.lines, code), offset / SIZE_OF.Instruction);
  return { code, name, chunkName, line };
}

/** A line for each frame, as upstream's command prints them; the middle of a deep stack is left out. */
export function describeFrames(frames: Iterable<CallFrame>): Uint8Array {
  const entries: (CallFrame | string)[] = [...frames];
  const hidden = entries.length - 2 * TRACEBACK_REACH;
  if (hidden > 0) entries.splice(TRACEBACK_REACH, hidden, `... (+${hidden} frames)\n`);
  return joinBytes(
    ...entries.flatMap((entry) => (typeof entry === "string" ? entry : describeFrame(entry))),
  );
}

function describeFrame({ chunkName, line, name }: CallFrame): Bytes[] {
  return [
    chunkName ?? "[C]",
    line > 0 ? `:${line}` : "",
    ...(name ? [" function ", name] : []),
    "\n",
  ];
}
