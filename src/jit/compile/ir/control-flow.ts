// Order, dominators and loops of a directed graph: of bytecode blocks, and of the IR's.

import { filled } from "./tables.ts";

export interface Vertex<Self> {
  /** A small number of its own. */
  readonly id: number;
  readonly predecessors: readonly Self[];
}

/** Blocks and whole loops, in an order in which every edge but a back edge leads to a later item. */
export type Sequence<V> = (V | Loop<V>)[];

export class Loop<V> {
  readonly header: V;
  /** The sources of its back edges. */
  readonly latches: readonly V[];
  /** The header and the rest, nested loops included, in reverse postorder. */
  readonly members: V[] = [];
  /** The same, with each nested loop as one item. */
  readonly body: Sequence<V> = [];
  parent: Loop<V> | undefined = undefined;

  constructor(header: V, latches: readonly V[]) {
    this.header = header;
    this.latches = latches;
  }
}

interface Facts<V> {
  readonly vertex: V;
  /** The position in reverse postorder. */
  index: number;
  dominator: Facts<V> | undefined;
  /** The position in `preorder`, where each subtree of the dominator tree is a range. */
  first: number;
  size: number;
  /** How much of that range has been given out. */
  used: number;
  loop: Loop<V> | undefined;
}

export class ControlFlow<V extends Vertex<V>> {
  /** The reachable vertices in reverse postorder. */
  readonly order: V[] = [];
  /** Each followed by all that it dominates. Here too, only back edges lead to an earlier one. */
  readonly preorder: V[];
  readonly body: Sequence<V> = [];
  /** Inner loops come before the loops around them. */
  readonly loops: Loop<V>[] = [];
  /** False if some cycle can be entered at two places, and so is missing from `loops`. */
  isReducible = true;
  /** By id. */
  readonly #facts: (Facts<V> | undefined)[];

  /** Ids are below `idLimit`. Of a vertex's successors, the first comes first in the order. */
  constructor(entry: V, idLimit: number, successorsOf: (vertex: V) => readonly V[]) {
    this.#facts = filled(idLimit, undefined);
    const all = this.#findOrder(entry, successorsOf);
    const headers = all.filter((facts) => this.#findDominator(facts));
    this.preorder = this.order.slice();
    this.#numberDominatorTree(all);
    for (const header of headers.reverse()) this.#addLoop(header);
    all.forEach((facts) => this.#addToLoops(facts));
  }

  isReachable(vertex: V): boolean {
    return this.#facts[vertex.id] !== undefined;
  }

  indexOf(vertex: V): number {
    return this.#facts[vertex.id]!.index;
  }

  dominates(dominator: V, vertex: V): boolean {
    const { first, size } = this.#facts[dominator.id]!;
    const position = this.#facts[vertex.id]!.first;
    return position >= first && position < first + size;
  }

  /** Whether `vertex` dominates all that comes after it in `preorder` and that `outer` dominates. */
  dominatesRest(vertex: V, outer: V): boolean {
    const { first, size } = this.#facts[vertex.id]!;
    const around = this.#facts[outer.id]!;
    return first >= around.first && first + size === around.first + around.size;
  }

  /** The innermost loop that has the vertex. */
  loopOf(vertex: V): Loop<V> | undefined {
    return this.#facts[vertex.id]?.loop;
  }

  isInLoop(vertex: V, loop: Loop<V>): boolean {
    for (let inner = this.loopOf(vertex); inner; inner = inner.parent)
      if (inner === loop) return true;
    return false;
  }

  #findOrder(entry: V, successorsOf: (vertex: V) => readonly V[]): Facts<V>[] {
    const all: Facts<V>[] = [];
    const path = [this.#discover(entry)];
    while (path.length > 0) {
      const successors = successorsOf(path[path.length - 1]!.vertex);
      let next = successors.length - 1;
      while (next >= 0 && this.isReachable(successors[next]!)) next--;
      if (next >= 0) path.push(this.#discover(successors[next]!));
      else all.push(path.pop()!);
    }
    all.reverse().forEach((facts) => (facts.index = this.order.push(facts.vertex) - 1));
    return all;
  }

  #discover(vertex: V): Facts<V> {
    const facts = {
      vertex,
      index: 0,
      dominator: undefined,
      first: 0,
      size: 1,
      used: 1,
      loop: undefined,
    };
    return (this.#facts[vertex.id] = facts);
  }

  /**
   * In a reducible graph back edges add no dominance, so one pass in order is enough.
   * Returns whether the vertex has any.
   */
  #findDominator(facts: Facts<V>): boolean {
    const { predecessors } = facts.vertex;
    let hasBackEdge = false;
    for (let index = 0; index < predecessors.length; index++) {
      let other = this.#facts[predecessors[index]!.id];
      if (other === undefined) continue;
      if (other.index >= facts.index) {
        hasBackEdge = true;
        continue;
      }
      let common: Facts<V> = facts.dominator ?? other;
      while (common !== other) {
        if (common.index > other.index) common = common.dominator!;
        else other = other.dominator!;
      }
      facts.dominator = common;
    }
    return hasBackEdge;
  }

  #numberDominatorTree(all: readonly Facts<V>[]): void {
    for (let index = all.length - 1; index > 0; index--)
      all[index]!.dominator!.size += all[index]!.size;
    for (let index = 1; index < all.length; index++) {
      const facts = all[index]!;
      const dominator = facts.dominator!;
      facts.first = dominator.first + dominator.used;
      dominator.used += facts.size;
      this.preorder[facts.first] = facts.vertex;
    }
  }

  /** Walks back from the latches to the header, stepping over the inner loops, which are known. */
  #addLoop(header: Facts<V>): void {
    const latches = header.vertex.predecessors.filter(
      (source) => this.isReachable(source) && this.indexOf(source) >= header.index,
    );
    if (!latches.every((latch) => this.dominates(header.vertex, latch))) {
      this.isReducible = false;
      return;
    }
    const loop = (header.loop = new Loop(header.vertex, latches));
    this.loops.push(loop);
    for (const pending = [...latches]; pending.length > 0;) {
      const facts = this.#facts[pending.pop()!.id];
      let inner = facts?.loop;
      while (inner?.parent) inner = inner.parent;
      if (facts === undefined || inner === loop) continue;
      if (inner) inner.parent = loop;
      else facts.loop = loop;
      (inner?.header ?? facts.vertex).predecessors.forEach((source) => pending.push(source));
    }
  }

  #addToLoops({ vertex, loop }: Facts<V>): void {
    if (loop?.header === vertex) (loop.parent ?? this).body.push(loop);
    (loop ?? this).body.push(vertex);
    for (let around = loop; around; around = around.parent) around.members.push(vertex);
  }
}
