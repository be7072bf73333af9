// Order, dominators and loops of a directed graph: of bytecode blocks, and of the IR's.

export interface Loop<Vertex> {
  readonly header: Vertex;
  /** The header and the rest, nested loops included, in reverse postorder. */
  readonly members: Vertex[];
  /** The sources of its back edges. */
  readonly latches: Vertex[];
  parent: Loop<Vertex> | undefined;
}

interface Facts<Vertex> {
  /** The position in reverse postorder. */
  index: number;
  readonly predecessors: Vertex[];
  dominator: Facts<Vertex> | undefined;
  /** The dominator tree's vertices are numbered so that each subtree is a range. */
  first: number;
  size: number;
  /** The greatest index among what its siblings in that tree dominate. */
  lastBeside: number;
  loop: Loop<Vertex> | undefined;
}

export class ControlFlow<Vertex> {
  /** The reachable vertices in reverse postorder. */
  readonly order: Vertex[] = [];
  /** Inner loops come before the loops around them. */
  readonly loops: Loop<Vertex>[] = [];
  /** False if some cycle can be entered at two places, and so is missing from `loops`. */
  isReducible = true;
  readonly #facts = new Map<Vertex, Facts<Vertex>>();

  constructor(entry: Vertex, successorsOf: (vertex: Vertex) => readonly Vertex[]) {
    this.#findOrder(entry, successorsOf);
    this.#findDominators();
    this.#compareSiblings();
    this.#findLoops();
  }

  isReachable(vertex: Vertex): boolean {
    return this.#facts.has(vertex);
  }

  indexOf(vertex: Vertex): number {
    return this.#of(vertex).index;
  }

  dominates(dominator: Vertex, vertex: Vertex): boolean {
    const { first, size } = this.#of(dominator);
    const position = this.#of(vertex).first;
    return position >= first && position < first + size;
  }

  /** Whether `vertex` dominates all that comes after it in the order and that `outer` dominates. */
  dominatesRest(vertex: Vertex, outer: Vertex): boolean {
    const { index } = this.#of(vertex);
    for (let facts = this.#of(vertex); facts !== this.#of(outer); facts = facts.dominator!)
      if (!facts.dominator || facts.lastBeside > index) return false;
    return true;
  }

  /** The innermost loop that has the vertex. */
  loopOf(vertex: Vertex): Loop<Vertex> | undefined {
    return this.#facts.get(vertex)?.loop;
  }

  isInLoop(vertex: Vertex, loop: Loop<Vertex>): boolean {
    for (let inner = this.loopOf(vertex); inner; inner = inner.parent)
      if (inner === loop) return true;
    return false;
  }

  #of(vertex: Vertex): Facts<Vertex> {
    return this.#facts.get(vertex)!;
  }

  #findOrder(entry: Vertex, successorsOf: (vertex: Vertex) => readonly Vertex[]): void {
    const path: { vertex: Vertex; pending: Vertex[] }[] = [];
    const enter = (vertex: Vertex): void => {
      this.#facts.set(vertex, {
        index: 0,
        predecessors: [],
        dominator: undefined,
        first: 0,
        size: 1,
        lastBeside: 0,
        loop: undefined,
      });
      path.push({ vertex, pending: [...successorsOf(vertex)] });
    };
    enter(entry);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      // The last successor is visited first, which puts the first one first in the order.
      const successor = step.pending.pop();
      if (successor === undefined) {
        this.order.push(path.pop()!.vertex);
        continue;
      }
      if (!this.#facts.has(successor)) enter(successor);
      this.#of(successor).predecessors.push(step.vertex);
    }
    this.order.reverse().forEach((vertex, index) => (this.#of(vertex).index = index));
  }

  /** In a reducible graph back edges add no dominance, so one pass in order is enough. */
  #findDominators(): void {
    const all = this.order.map((vertex) => this.#of(vertex));
    for (const facts of all) {
      for (const predecessor of facts.predecessors) {
        let other = this.#of(predecessor);
        if (other.index >= facts.index) continue;
        let common = facts.dominator ?? other;
        while (common !== other) {
          if (common.index > other.index) common = common.dominator!;
          else other = other.dominator!;
        }
        facts.dominator = common;
      }
    }
    for (const facts of all.toReversed()) if (facts.dominator) facts.dominator.size += facts.size;
    const nextFree = all.map(() => 1);
    for (const facts of all) {
      if (!facts.dominator) continue;
      facts.first = facts.dominator.first + nextFree[facts.dominator.index]!;
      nextFree[facts.dominator.index]! += facts.size;
    }
  }

  #compareSiblings(): void {
    const children = this.order.slice(1).map((vertex) => this.#of(vertex));
    // Of each vertex, the greatest index under it, and the greatest under any other child.
    const last = this.order.map((_, index) => index);
    const runnerUp = last.map(() => 0);
    for (const { index, dominator } of children.toReversed()) {
      const parent = dominator!.index;
      runnerUp[parent] = Math.max(runnerUp[parent]!, Math.min(last[parent]!, last[index]!));
      last[parent] = Math.max(last[parent]!, last[index]!);
    }
    for (const facts of children) {
      const parent = facts.dominator!.index;
      facts.lastBeside = last[facts.index] === last[parent] ? runnerUp[parent]! : last[parent]!;
    }
  }

  #findLoops(): void {
    for (const header of this.order.toReversed()) {
      const facts = this.#of(header);
      const latches = facts.predecessors.filter((source) => this.indexOf(source) >= facts.index);
      if (latches.length === 0) continue;
      if (latches.every((latch) => this.dominates(header, latch))) this.#addLoop(header, latches);
      else this.isReducible = false;
    }
  }

  #addLoop(header: Vertex, latches: Vertex[]): void {
    const members = new Set([header, ...latches]);
    for (const member of members) {
      if (member !== header)
        for (const source of this.#of(member).predecessors) members.add(source);
    }
    const ordered = [...members].sort((left, right) => this.indexOf(left) - this.indexOf(right));
    const loop: Loop<Vertex> = { header, members: ordered, latches, parent: undefined };
    for (const member of ordered) {
      const facts = this.#of(member);
      if (!facts.loop) facts.loop = loop;
      else if (facts.loop.header === member) facts.loop.parent ??= loop;
    }
    this.loops.push(loop);
  }
}
