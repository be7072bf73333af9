import type { Loop } from "../ir/control-flow.ts";
import type { Flow } from "../ir/flow.ts";
import type { Block } from "../ir/graph.ts";

/** A block, or a whole loop. Every edge but a back edge leads to a later item of some sequence. */
export type Item = Block | LoopItem;

export interface LoopItem {
  readonly header: Block;
  readonly body: readonly Item[];
}

export function isLoop(item: Item): item is LoopItem {
  return "header" in item;
}

export function firstBlockOf(item: Item): Block {
  return isLoop(item) ? item.header : item;
}

export function blocksOf(items: readonly Item[]): Block[] {
  return items.flatMap((item) => (isLoop(item) ? blocksOf(item.body) : [item]));
}

/** The blocks of a loop, or of the whole graph, in an order that keeps each inner loop together. */
export function layOut(flow: Flow, loop?: Loop<Block>): Item[] {
  return (loop?.members ?? flow.order).flatMap((block): Item[] => {
    const inner = flow.loopOf(block);
    if (inner === loop) return [block];
    return inner?.header === block && inner.parent === loop
      ? [{ header: block, body: layOut(flow, inner) }]
      : [];
  });
}
