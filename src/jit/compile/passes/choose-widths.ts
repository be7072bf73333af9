// Values are read and written as two 64-bit words. Once their uses are known, this picks the accesses
// that the machine does best: a number straight into a float register, a vector in one go.

import { Emitter, TAG_OFFSET } from "../ir/emitter.ts";
import type { Graph, Node, Opcode } from "../ir/graph.ts";
import { BYTES_OF, type Width } from "../ir/memory.ts";
import { filled } from "../ir/tables.ts";
import { removeDeadCode } from "./remove-dead-code.ts";

/** What two constants of each width make together. */
const DOUBLED: Partial<Record<Width, Width>> = {
  u8: "u16",
  i8: "u16",
  u16: "i32",
  i16: "i32",
  i32: "i64",
};

export function chooseWidths(graph: Graph): void {
  /** By id, for loads of words. */
  const users = filled<Node[] | undefined>(graph.nodeCount, undefined);
  let hasVectors = false;
  graph.forEachNode((node) => {
    hasVectors ||= node.op === "vector.payload";
    for (let index = 0; index < node.args.length; index++) {
      const { id, op, type } = node.args[index]!;
      if (op === "load" && type === "i64") (users[id] ??= []).push(node);
    }
  });

  const emit = new Emitter(graph, graph.entry);
  graph.blocks.forEach((block) => {
    const { nodes } = block;
    block.nodes = [];
    emit.block = block;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      const uses = users[node.id];
      if (uses) chooseLoad(emit, node, uses);
      else if (node.op !== "store" || !joinWithLastStore(emit, node)) block.nodes.push(node);
    }
  });
  graph.applyReplacements();
  // The words of a vector that is now stored whole may have no other use.
  if (hasVectors) removeDeadCode(graph);
}

function chooseLoad(emit: Emitter, load: Node, uses: readonly Node[]): void {
  let floats = 0;
  let halves = 0;
  let others = 0;
  for (let index = 0; index < uses.length; index++) {
    const use = uses[index]!;
    if (use.op === "vector.fromWords" && isPair(load, use.args[1]!))
      use.replacement = emit.op("vector.withoutTag", reload(emit, load, "v128"));
    else if (use.op === "f64.reinterpret") floats++;
    else if (use.op === "i32.wrap") halves++;
    else if (!use.replacement) others++;
  }
  if (floats > 0) {
    const number = reload(emit, load, "f64");
    replaceEach(uses, "f64.reinterpret", number);
    if (halves + others > 0) load.replacement = emit.op("i64.reinterpret", number);
  } else if (others > 0) {
    emit.append(load);
  } else if (halves > 0) {
    replaceEach(uses, "i32.wrap", reload(emit, load, "i32"));
  }
}

function replaceEach(uses: readonly Node[], op: Opcode, replacement: Node): void {
  for (let index = 0; index < uses.length; index++)
    if (uses[index]!.op === op) uses[index]!.replacement = replacement;
}

function reload(emit: Emitter, { access, args, anchor }: Node, width: Width): Node {
  return emit.load({ alias: access!.alias, offset: access!.offset, width }, args[0]!, anchor);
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
  if (nodes.length === 0) return false;
  const last = nodes[nodes.length - 1]!;
  if (last.op !== "store" || last.args[0] !== store.args[0]) return false;
  const low = last.args[1]!;
  const high = store.args[1]!;
  const isVector =
    low.op === "vector.payload" && high.op === "vector.tagWord" && low.args[0] === high.args[0];
  if (
    !isVector &&
    !(low.isConstant && high.isConstant && low.type === "i32" && high.type === "i32")
  )
    return false;
  const { alias, offset, width } = last.access!;
  const bytes = BYTES_OF[width];
  if (offset + bytes !== store.access!.offset || bytes !== BYTES_OF[store.access!.width])
    return false;

  nodes.pop();
  if (isVector) {
    last.args[1] = emit.op("vector.withTag", low.args[0]!);
  } else {
    const bits =
      BigInt.asUintN(8 * bytes, BigInt(low.value)) | (BigInt(high.value) << BigInt(8 * bytes));
    last.args[1] = width === "i32" ? emit.i64(bits) : emit.i32(Number(bits));
  }
  last.access = { alias, offset, width: DOUBLED[width] ?? "v128" };
  if (!joinWithLastStore(emit, last)) nodes.push(last);
  return true;
}
