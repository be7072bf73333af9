import type { Address } from "./core.ts";
import type { Heap } from "./heap.ts";

const WASM_PAGE_SIZE = 1 << 16;

/** The parts of a VM's memory that are in use. */
export interface MemoryCopy {
  readonly memorySize: number;
  /** Of all the parts, which share one buffer. */
  readonly byteLength: number;
  readonly parts: readonly Part[];
}

interface Part {
  readonly address: Address;
  readonly bytes: Uint8Array;
}

/** Filling with zeros would take longer than the copy, and Node has a way to do without. */
function newUnfilledBuffer(length: number): ArrayBufferLike {
  return globalThis.Buffer?.allocUnsafeSlow(length).buffer ?? new ArrayBuffer(length);
}

export function copyMemory({ core, bytes: memory }: Heap): MemoryCopy {
  const { buffer, length: memorySize } = memory;
  const originals: Part[] = [];
  let byteLength = 0;
  for (let address = 0; address < memorySize;) {
    const end = core.startOfGap(address) >>> 0;
    originals.push({ address, bytes: new Uint8Array(buffer, address, end - address) });
    byteLength += end - address;
    address = core.endOfGap(end) >>> 0;
  }
  const target = newUnfilledBuffer(byteLength);
  let offset = 0;
  const parts = originals.map(({ address, bytes: original }) => {
    const bytes = new Uint8Array(target, offset, original.length);
    bytes.set(original);
    offset += original.length;
    return { address, bytes };
  });
  return { memorySize, byteLength, parts };
}

export function restoreMemory(heap: Heap, { memorySize, parts }: MemoryCopy): void {
  const missing = memorySize - heap.bytes.length;
  if (missing > 0) {
    heap.core.memory.grow(missing / WASM_PAGE_SIZE);
    heap.refresh();
  }
  const memory = heap.bytes;
  for (const { address, bytes } of parts) memory.set(bytes, address);
  heap.core.releaseNewPages();
}
