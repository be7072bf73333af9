import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { callsInSharedRegisters, SHIFTED_CALL, type Proto } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";

/** Has the core widen a proto's code into the `Instruction` records at `records`. */
export function loadCode(heap: Heap, proto: Proto, records: Address, constants: Address): void {
  const { code } = proto;
  const words = records + code.length * SIZE_OF.Instruction - code.byteLength;
  new Uint32Array(heap.bytes.buffer, words, code.length).set(code);
  const mayShareCallee = heap.core.widenCode(records, code.length, constants);
  if (!mayShareCallee) return;
  for (const { pc } of callsInSharedRegisters(proto)) {
    heap.set(Layout.Instruction.form, records + pc * SIZE_OF.Instruction, SHIFTED_CALL);
  }
}
