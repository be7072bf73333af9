import type { Heap } from "../../bridge/heap.ts";
import { CHAIN_COUNTER_SHIFT, chainsOf, readInstruction } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import type { LoadedProto } from "../../jit/registry.ts";

/** Passes on how often each of the proto's COVERAGE instructions has run, and sets that back to zero. */
export function takeHits(
  heap: Heap,
  { address, proto, instructions }: LoadedProto,
  take: (counter: number, hits: number) => void,
): void {
  const { view } = heap;
  const { operands, hits } = Layout.CoverageSite;
  const first = heap.get(Layout.Proto.instructions, address);
  let inChain = 0n;
  for (const [pc, previous] of [...chainsOf(instructions)].toReversed()) {
    const site = first + pc * SIZE_OF.Instruction;
    const word = view.getBigInt64(site + operands.offset, true);
    inChain += word >> CHAIN_COUNTER_SHIFT;
    take(
      readInstruction(proto.code, pc).e,
      Number(inChain + view.getBigInt64(site + hits.offset, true)),
    );
    view.setBigInt64(
      site + operands.offset,
      BigInt.asUintN(Number(CHAIN_COUNTER_SHIFT), word),
      true,
    );
    view.setBigInt64(site + hits.offset, 0n, true);
    if (previous === undefined) inChain = 0n;
  }
}
