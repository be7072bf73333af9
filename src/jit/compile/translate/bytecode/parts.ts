// Divides a large unit into parts. Each becomes a graph and a wasm function of its own, so the time to compile
// grows in step with the unit's size, and the engine optimises only the parts that are hot.
//
// An arm of a branch gets a part to itself if it is long enough to pay for that. So the tests of a long chain
// stay together, and a run passes through few parts. The rest is cut wherever a part is full.

import { Loop, type ControlFlow, type Sequence } from "../../ir/control-flow.ts";
import type { BytecodeBlock } from "./analysis.ts";

/** Of the largest unit that stays whole. Registers pass through the stack, so parts should not be much smaller. */
const PART_SHARE = 1 / 3;
/** Of a part. */
const MIN_ARM_SHARE = 1 / 8;

type Item = BytecodeBlock | Loop<BytecodeBlock>;

export class Parts {
  readonly sequences: Sequence<BytecodeBlock>[] = [];
  /** Those that translation has made an edge to so far. */
  readonly reached = new Set<number>();
  /** These two are by the pc of a block. */
  readonly #partAt = new Map<number, number>();
  readonly #splitHeaders = new Set<number>();
  readonly #start: BytecodeBlock;
  readonly #partWords: number;

  constructor(flow: ControlFlow<BytecodeBlock>, whole: Sequence<BytecodeBlock>, partWords: number) {
    this.#partWords = partWords;
    const byStart = new Map(this.#flatten(whole).map((item) => [blocksOf(item)[0]!, item]));
    const items = flow.preorder.flatMap((block) => byStart.get(block) ?? []);
    const arms = measureArms(flow, items);
    this.#start = blocksOf(items[0]!)[0]!;
    let current = 0;
    let room = 0;
    for (let index = 0; index < items.length;) {
      const { end, words } = arms[index]!;
      if (words >= partWords * MIN_ARM_SHARE && words <= partWords) {
        const part = this.sequences.push([]) - 1;
        while (index < end) this.#add(part, items[index++]!);
        continue;
      }
      const own = wordsIn([items[index]!]);
      if (own > room) [current, room] = [this.sequences.push([]) - 1, partWords];
      room -= own;
      this.#add(current, items[index++]!);
    }
  }

  partAt(pc: number): number {
    return this.#partAt.get(pc)!;
  }

  /** Whether a loop that is too large for one part begins there. It is no loop in the IR. */
  isSplitHeader(pc: number): boolean {
    return this.#splitHeaders.has(pc);
  }

  /** The pcs at which the part can be entered, in order. */
  entriesOf(part: number): number[] {
    const isEntry = (block: BytecodeBlock): boolean =>
      block === this.#start ||
      this.isSplitHeader(block.start) ||
      block.predecessors.some(({ start }) => (this.#partAt.get(start) ?? part) !== part);
    const firsts = this.sequences[part]!.map((item) => blocksOf(item)[0]!);
    return firsts
      .filter(isEntry)
      .map(({ start }) => start)
      .sort((left, right) => left - right);
  }

  #flatten(items: Sequence<BytecodeBlock>): Item[] {
    return items.flatMap((item) => {
      if (!(item instanceof Loop) || wordsIn([item]) <= this.#partWords) return item;
      this.#splitHeaders.add(item.header.start);
      return this.#flatten(item.body);
    });
  }

  #add(part: number, item: Item): void {
    this.sequences[part]!.push(item);
    for (const { start } of blocksOf(item)) this.#partAt.set(start, part);
  }
}

/** Gives nothing for a unit that is better off whole. */
export function divide(
  flow: ControlFlow<BytecodeBlock>,
  items: Sequence<BytecodeBlock>,
  maxWords: number,
): Parts | undefined {
  return wordsIn(items) > maxWords ? new Parts(flow, items, maxWords * PART_SHARE) : undefined;
}

/** For each item, where those that it dominates end, and their words together with its own. */
function measureArms(
  flow: ControlFlow<BytecodeBlock>,
  items: readonly Item[],
): { end: number; words: number }[] {
  const arms = items.map((item, index) => ({ end: index + 1, words: wordsIn([item]) }));
  const firsts = items.map((item) => blocksOf(item)[0]!);
  for (let index = items.length - 1; index >= 0; index--) {
    const arm = arms[index]!;
    while (arm.end < items.length && flow.dominates(firsts[index]!, firsts[arm.end]!)) {
      arm.words += arms[arm.end]!.words;
      arm.end = arms[arm.end]!.end;
    }
  }
  return arms;
}

function blocksOf(item: Item): readonly BytecodeBlock[] {
  return item instanceof Loop ? item.members : [item];
}

function wordsIn(items: Sequence<BytecodeBlock>): number {
  let words = 0;
  for (const item of items)
    for (const { start, instructions } of blocksOf(item))
      words += instructions.at(-1)!.next - start;
  return words;
}
