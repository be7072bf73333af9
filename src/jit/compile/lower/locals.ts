// Gives each value a wasm local, sharing locals between values that are never needed together. The
// engine's first compiler gives every local a stack slot, and its second copies them all at each join.

import { Loop, type Sequence } from "../ir/control-flow.ts";
import type { Block, Graph, Node } from "../ir/graph.ts";
import type { Type } from "../ir/operators.ts";
import { filled } from "../ir/tables.ts";
import type { Plan } from "./plan.ts";

interface Range {
  readonly start: number;
  end: number;
}

/** Where a value is live, in positions of the code as it is laid out. */
interface Span extends Range {
  readonly node: Node;
  /** A loop that began after the value was made, and uses it. The value lasts for all its turns. */
  loop: Range | undefined;
  /** Another span that ends at the same place. */
  sibling: Span | undefined;
}

function byType<Entry>(make: () => Entry): Record<Type, Entry> {
  return { i32: make(), i64: make(), f32: make(), f64: make(), v128: make() };
}

export class Locals {
  /** The types of the locals that follow the parameters. */
  readonly types: Type[] = [];
  /** By id. */
  readonly indices: Uint32Array;
  readonly #parameterCount: number;
  /** Locals for short-lived values: an exit's nodes, or the copies that an edge makes. */
  readonly #spares = byType(() => ({ locals: [] as number[], used: 0, lending: 0 }));
  #lending = 0;

  constructor(graph: Graph, plan: Plan, parameterCount: number) {
    this.indices = new Uint32Array(graph.nodeCount);
    this.#parameterCount = parameterCount;
    const { spans, position } = new Liveness(graph, plan);
    this.#share(spans, position);
  }

  add(type: Type): number {
    return this.#parameterCount + this.types.push(type) - 1;
  }

  /** Gives a local that no other value has until `returnSpares`. */
  borrow(type: Type): number {
    const spares = this.#spares[type];
    if (spares.lending !== this.#lending) spares.used = 0;
    spares.lending = this.#lending;
    if (spares.used === spares.locals.length) spares.locals.push(this.add(type));
    return spares.locals[spares.used++]!;
  }

  returnSpares(): void {
    this.#lending++;
  }

  /** The spans are in the order that they start. */
  #share(spans: readonly Span[], lastPosition: number): void {
    const endingAt = filled<Span | undefined>(lastPosition + 1, undefined);
    const free = byType((): number[] => []);
    let position = 0;
    spans.forEach((span) => {
      for (; position < span.start; position++) {
        for (let dead = endingAt[position]; dead; dead = dead.sibling)
          free[dead.node.type as Type].push(this.indices[dead.node.id]!);
      }
      const type = span.node.type as Type;
      this.indices[span.node.id] = free[type].pop() ?? this.add(type);
      const { end } = span.loop ?? span;
      span.sibling = endingAt[end];
      endingAt[end] = span;
    });
  }
}

class Liveness {
  readonly spans: Span[] = [];
  position = 0;
  readonly #folded: Uint8Array;
  readonly #coldArms: Uint8Array;
  /** For a snapshot, how many of its guards are still to come. */
  readonly #usesLeft: Uint32Array;
  readonly #spansById: (Span | undefined)[];
  /** Those around the position, the outermost first. */
  readonly #loops: Range[] = [];

  constructor(graph: Graph, { folded, useCounts, coldArms }: Plan) {
    this.#coldArms = coldArms;
    this.#folded = folded;
    this.#usesLeft = useCounts.slice();
    this.#spansById = filled(graph.nodeCount, undefined);
    this.#measure(graph.flow.body);
  }

  #measure(sequence: Sequence<Block>): void {
    sequence.forEach((item) => {
      if (item instanceof Loop) this.#measureLoop(item);
      else if (!this.#coldArms[item.id]) this.#measureBlock(item);
    });
  }

  #measureLoop({ header, body }: Loop<Block>): void {
    this.#loops.push({ start: ++this.position, end: 0 });
    this.#useAll(header.phis);
    this.#useExit(header.loop!.interrupt);
    this.#measure(body);
    this.#loops.pop()!.end = this.position;
  }

  #measureBlock(block: Block): void {
    const { nodes, operand, successors } = block;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      if (this.#folded[node.id]) continue;
      this.position++;
      this.#useAll(node.args);
      if (node.type !== "none") this.#define(node);
      else if (node.op === "guard" && --this.#usesLeft[node.args[1]!.id]! === 0)
        this.#useExit(node.args[1]!);
    }
    this.position++;
    if (operand) this.#useAll([operand]);
    for (let index = 0; index < successors.length; index++) {
      const successor = successors[index]!;
      if (this.#coldArms[successor.id]) this.#measureBlock(successor);
      else if (successor.phis.length > 0) this.#measureEdge(block, successor);
    }
  }

  #measureEdge(source: Block, { phis, predecessors }: Block): void {
    const edge = predecessors.indexOf(source);
    for (const phi of phis) {
      if (!this.#spansById[phi.id]) this.#define(phi);
      this.#useAll([phi, phi.args[edge]!]);
    }
  }

  #define(node: Node): void {
    const { position } = this;
    const span = { start: position, end: position, node, loop: undefined, sibling: undefined };
    this.spans.push((this.#spansById[node.id] = span));
  }

  #useExit({ body }: Node): void {
    body!.forEach(({ id, args }) => this.#folded[id] || this.#useAll(args));
  }

  #useAll(nodes: readonly Node[]): void {
    const loops = this.#loops;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      const span = this.#spansById[node.id];
      if (span === undefined) {
        if (this.#folded[node.id]) this.#useAll(node.args);
        continue;
      }
      span.end = this.position;
      span.loop = undefined;
      for (let depth = loops.length - 1; depth >= 0 && loops[depth]!.start > span.start; depth--)
        span.loop = loops[depth];
    }
  }
}
