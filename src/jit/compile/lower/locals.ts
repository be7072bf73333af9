// Gives each value a wasm local, sharing locals between values that are never needed together. The
// engine's first compiler gives every local a stack slot, and its second copies them all at each join.

import type { Block, Node } from "../ir/graph.ts";
import type { Type } from "../ir/operators.ts";
import { isLoop, type Item } from "./layout.ts";

interface Span {
  start: number;
  end: number;
}

export class Locals {
  /** The types of the locals that follow the parameters. */
  readonly types: Type[] = [];
  /** The nodes that are computed where they are used. */
  readonly folded: ReadonlySet<Node>;
  readonly #parameterCount: number;
  readonly #indices = new Map<Node, number>();
  readonly #spans = new Map<Node, Span>();
  /** The loops around the position being numbered, each with the values that live through it. */
  readonly #loops: { start: number; survivors: Set<Span> }[] = [];
  /** Locals for the nodes of exits, which never run together. */
  readonly #exitLocals = new Map<Type, number[]>();
  #position = 0;

  constructor(items: readonly Item[], parameterCount: number, folded: ReadonlySet<Node>) {
    this.folded = folded;
    this.#parameterCount = parameterCount;
    this.#measure(items);
    this.#share();
  }

  indexOf(node: Node): number {
    return this.#indices.get(node)!;
  }

  add(type: Type): number {
    return this.#parameterCount + this.types.push(type) - 1;
  }

  /** Gives locals to short-lived values: an exit's nodes, or the copies that an edge makes. */
  borrow(types: readonly Type[]): number[] {
    const used = new Map<Type, number>();
    return types.map((type) => {
      const count = used.get(type) ?? 0;
      used.set(type, count + 1);
      if (!this.#exitLocals.has(type)) this.#exitLocals.set(type, []);
      return (this.#exitLocals.get(type)![count] ??= this.add(type));
    });
  }

  assignExit(body: readonly Node[]): void {
    const values = body.filter((node) => node.type !== "none" && !this.folded.has(node));
    this.borrow(values.map((node) => node.type as Type)).forEach((index, at) =>
      this.#indices.set(values[at]!, index),
    );
  }

  #measure(items: readonly Item[]): void {
    for (const item of items) {
      if (!isLoop(item)) {
        this.#measureBlock(item);
        continue;
      }
      this.#loops.push({ start: ++this.#position, survivors: new Set() });
      for (const phi of item.header.phis) this.#use(phi);
      this.#useExit(item.header.loop!.interrupt);
      this.#measure(item.body);
      for (const span of this.#loops.pop()!.survivors) span.end = this.#position;
    }
  }

  #measureBlock(block: Block): void {
    for (const node of block.nodes) {
      if (this.folded.has(node)) continue;
      this.#position++;
      for (const arg of node.args) this.#use(arg);
      if (node.op === "guard") this.#useExit(node.args[1]!);
      if (node.type !== "none") this.#define(node);
    }
    this.#position++;
    if (block.operand) this.#use(block.operand);
    for (const successor of block.successors) {
      for (const phi of successor.phis) {
        this.#use(phi.args[successor.predecessors.indexOf(block)]!);
        this.#define(phi);
      }
    }
  }

  #define(node: Node): void {
    const span = this.#spans.get(node) ?? { start: this.#position, end: 0 };
    span.end = this.#position;
    this.#spans.set(node, span);
  }

  #useExit(snapshot: Node): void {
    for (const node of snapshot.body!) for (const arg of node.args) this.#use(arg);
  }

  #use(node: Node): void {
    if (this.folded.has(node)) for (const arg of node.args) this.#use(arg);
    const span = this.#spans.get(node);
    if (!span) return;
    span.end = this.#position;
    this.#loops.find((loop) => loop.start > span.start)?.survivors.add(span);
  }

  #share(): void {
    const free = new Map<Type, number[]>();
    const byEnd = [...this.#spans].sort(([, left], [, right]) => left.end - right.end);
    let released = 0;
    // Spans were added in the order that they start.
    for (const [node, { start }] of this.#spans) {
      for (; byEnd[released]![1].end < start; released++) {
        const [dead] = byEnd[released]!;
        const type = dead.type as Type;
        if (!free.has(type)) free.set(type, []);
        free.get(type)!.push(this.indexOf(dead));
      }
      this.#indices.set(node, free.get(node.type as Type)?.pop() ?? this.add(node.type as Type));
    }
  }
}
