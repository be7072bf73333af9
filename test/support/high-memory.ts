import { Layout } from "../../src/generated/layout.ts";

const WASM_PAGE_SIZE = 2 ** 16;

/**
 * Makes the VM's next pages come from `address` on. The memory before that counts as taken, and is never
 * touched, so it costs nothing.
 */
export function skipMemoryTo({ core, heap }, address) {
  const { pageCount, firstFreePage } = Layout.State;
  const pageSize = heap.bytes.length / heap.state(pageCount);
  core.memory.grow((address - heap.bytes.length) / WASM_PAGE_SIZE);
  heap.refresh();
  heap.setState(pageCount, address / pageSize);
  heap.setState(firstFreePage, address / pageSize);
}
