import type { Heap } from "./heap.ts";

const WASM_PAGE_SIZE = 1 << 16;

/** The parts of a VM's memory that are in use. */
export interface MemoryCopy {
  readonly memorySize: number;
  /** The address and the length of each part, in turn. */
  readonly parts: readonly number[];
  /** The parts, one after another. */
  readonly bytes: Uint8Array;
}

/** Filling with zeros would take longer than the copy, and Node has a way to do without. */
function newUnfilledBytes(length: number): Uint8Array {
  const buffer = globalThis.Buffer?.allocUnsafeSlow(length).buffer;
  return buffer ? new Uint8Array(buffer, 0, length) : new Uint8Array(length);
}

export function copyMemory({ core, bytes: memory }: Heap): MemoryCopy {
  const parts: number[] = [];
  let total = 0;
  for (let start = 0; start < memory.length;) {
    const end = core.startOfGap(start) >>> 0;
    parts.push(start, end - start);
    total += end - start;
    start = core.endOfGap(end) >>> 0;
  }
  const bytes = newUnfilledBytes(total);
  const { buffer } = memory;
  for (let index = 0, offset = 0; index < parts.length; index += 2) {
    const [address, length] = [parts[index]!, parts[index + 1]!];
    bytes.set(new Uint8Array(buffer, address, length), offset);
    offset += length;
  }
  return { memorySize: memory.length, parts, bytes };
}

export function restoreMemory(heap: Heap, { memorySize, parts, bytes }: MemoryCopy): void {
  const missing = memorySize - heap.bytes.length;
  if (missing > 0) heap.core.memory.grow(missing / WASM_PAGE_SIZE);
  const memory = heap.bytes;
  const { buffer } = bytes;
  for (let index = 0, offset = 0; index < parts.length; index += 2) {
    const [address, length] = [parts[index]!, parts[index + 1]!];
    memory.set(new Uint8Array(buffer, offset, length), address);
    offset += length;
  }
  heap.core.releaseNewPages();
}
