import type { Heap } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import { bytesToString } from "../values/strings.ts";

/**
 * Makes the errors for each use of a VM after something has passed through its core, such as a trap or an
 * overflow of the engine's own stack. They do not keep the heap alive.
 */
export function crashReport(heap: Heap, cause: unknown): () => Error {
  // It may have come between growing the memory and saying so.
  heap.refresh();
  const traceback = tryTraceback(heap);
  const message = `the VM cannot be used after this failure: ${String(cause)}`;
  return () => Object.assign(new Error(message, { cause }), { traceback });
}

function tryTraceback(heap: Heap): string {
  try {
    const string = heap.exports.threadTraceback(heap.state(Layout.State.thread));
    return bytesToString(heap.stringBytes(string));
  } catch {
    // The frames are damaged, or the engine's stack is still full.
    return "";
  }
}
