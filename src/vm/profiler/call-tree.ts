import type { CpuProfileNode } from "../types.ts";

/** A function as a profile lists it. */
export interface Label {
  readonly name: string;
  readonly chunk: string;
  /** Zero if it has none. */
  readonly line: number;
}

/** One way that a function has been reached. */
export class CallNode {
  readonly id: number;
  readonly label: Label;
  readonly children = new Map<Label, CallNode>();
  /** Samples by line. */
  readonly hits = new Map<number, number>();

  constructor(id: number, label: Label) {
    this.id = id;
    this.label = label;
  }

  hit(line: number, count: number): void {
    this.hits.set(line, (this.hits.get(line) ?? 0) + count);
  }
}

export class CallTree {
  readonly #labels = new Map<string, Label>();
  readonly #nodes: CallNode[] = [];
  readonly root = this.#add(this.label("(root)"));

  /** Equal labels are one object, so that a chunk that is loaded again is listed once. */
  label(name: string, chunk = "", line = 0): Label {
    const key = `${line} ${name.length} ${name}${chunk}`;
    if (!this.#labels.has(key)) this.#labels.set(key, { name, chunk, line });
    return this.#labels.get(key)!;
  }

  child(parent: CallNode, label: Label): CallNode {
    let node = parent.children.get(label);
    if (!node) parent.children.set(label, (node = this.#add(label)));
    return node;
  }

  list(): CpuProfileNode[] {
    const scriptIds = new Map([["", 0]]);
    return this.#nodes.map(({ id, label: { name, chunk, line }, children, hits }) => {
      if (!scriptIds.has(chunk)) scriptIds.set(chunk, scriptIds.size);
      const positions = Array.from(hits, (hit) => ({ line: hit[0], ticks: hit[1] }));
      return {
        id,
        callFrame: {
          functionName: name,
          scriptId: String(scriptIds.get(chunk)),
          url: chunk,
          lineNumber: line - 1,
          columnNumber: line > 0 ? 0 : -1,
        },
        hitCount: positions.reduce((sum, { ticks }) => sum + ticks, 0),
        positionTicks: positions.filter((position) => position.line > 0),
        children: Array.from(children.values(), (child) => child.id),
      };
    });
  }

  #add(label: Label): CallNode {
    const node = new CallNode(this.#nodes.length + 1, label);
    this.#nodes.push(node);
    return node;
  }
}
