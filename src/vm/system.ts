import type { Heap } from "../bridge/heap.ts";

/** What the libraries may use of the world outside. */
export interface System {
  /** Receives what `print` prints. The bytes are a view that is good only during the call. */
  write(bytes: Uint8Array): void;
}

/** The other side of `stdlib/system.ts`. */
export function systemImports(system: System, heap: () => Heap): WebAssembly.ModuleImports {
  return {
    randomSeed: () => Math.floor(Math.random() * 2 ** 53),
    write: (bytes: number, length: number) => system.write(heap().slice(bytes, length)),
  };
}
