// Values are read and written as two 64-bit words. Once their uses are known, this picks the accesses
// that the machine does best: a number straight into a float register, a vector in one go.

import { Layout } from "../../../generated/layout.ts";
import { Emitter } from "../ir/emitter.ts";
import type { Graph, Node } from "../ir/graph.ts";
import { BYTES_OF, type Width } from "../ir/memory.ts";

const TAG_OFFSET = Layout.Value.tagWord.offset;

export function chooseWidths(graph: Graph): void {
  const users = new Map<Node, Node[]>();
  graph.forEachNode((node) => {
    for (const arg of node.args) {
      if (arg.op === "load" && arg.type === "i64")
        users.set(arg, [...(users.get(arg) ?? []), node]);
    }
  });

  for (const block of graph.blocks) {
    const { nodes } = block;
    block.nodes = [];
    const emit = new Emitter(graph, block);
    for (const node of nodes) {
      const uses = users.get(node);
      if (uses) chooseLoad(emit, node, uses);
      else if (node.op !== "store" || !joinWithLastStore(emit, node)) block.nodes.push(node);
    }
  }
  graph.applyReplacements();
}

function chooseLoad(emit: Emitter, load: Node, uses: readonly Node[]): void {
  const reload = (width: Width): Node =>
    emit.load({ ...load.access!, width }, load.args[0]!, load.anchor);
  const replace = (op: Node["op"], replacement: Node): void => {
    for (const use of uses) if (use.op === op) use.replacement = replacement;
  };

  const vector = uses.find((use) => use.op === "vector.fromWords" && isPair(load, use.args[1]!));
  if (vector) vector.replacement = emit.op("vector.withoutTag", reload("v128"));

  if (uses.some((use) => use.op === "f64.reinterpret")) {
    const number = reload("f64");
    replace("f64.reinterpret", number);
    load.replacement = emit.op("i64.reinterpret", number);
  } else if (uses.every((use) => use.op === "i32.wrap" || use.replacement)) {
    replace("i32.wrap", reload("i32"));
  } else {
    emit.block.nodes.push(load);
  }
}

/** Whether two accesses are the halves of one value, as they were made together. */
function isPair(payload: Node, tagWord: Node): boolean {
  return (
    tagWord.op === payload.op &&
    tagWord.id === payload.id + 1 &&
    tagWord.block === payload.block &&
    tagWord.args[0] === payload.args[0] &&
    tagWord.access!.offset === payload.access!.offset + TAG_OFFSET
  );
}

/** Makes one store of two that are side by side: the halves of a vector, or two constants. */
function joinWithLastStore(emit: Emitter, store: Node): boolean {
  const { nodes } = emit.block;
  const last = nodes.at(-1);
  if (last?.op !== "store" || last.args[0] !== store.args[0]) return false;
  const bytes = BYTES_OF[last.access!.width];
  if (
    last.access!.offset + bytes !== store.access!.offset ||
    bytes !== BYTES_OF[store.access!.width]
  )
    return false;

  const low = last.args[1]!;
  const high = store.args[1]!;
  const wider = (["u16", "i32", "i64"] as const).find((width) => BYTES_OF[width] === 2 * bytes);
  let joined: Node;
  if (low.op === "vector.payload" && high.op === "vector.tagWord" && low.args[0] === high.args[0]) {
    nodes.pop();
    joined = emit.op("vector.withTag", low.args[0]!);
  } else if (wider && [low, high].every((half) => half.isConstant && half.type === "i32")) {
    nodes.pop();
    const bits =
      BigInt.asUintN(8 * bytes, BigInt(low.value)) | (BigInt(high.value) << BigInt(8 * bytes));
    joined = emit.graph.constant(wider === "i64" ? "i64" : "i32", bits);
  } else {
    return false;
  }
  last.args[1] = joined;
  last.access = { ...last.access!, width: wider ?? "v128" };
  if (!joinWithLastStore(emit, last)) nodes.push(last);
  return true;
}
