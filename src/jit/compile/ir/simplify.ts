// Local rewriting: constant folding and identities. It runs as nodes are made, and again whenever a
// pass has learned something about their arguments.

import { Layout } from "../../../generated/layout.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Graph, Node } from "./graph.ts";
import { OPERATOR_TYPES, VECTOR_LANES, type Operator, type Type } from "./operators.ts";

/** Makes a simplified operation, at the place of the one being rewritten. */
export type Make = (op: Operator, ...args: Node[]) => Node;

type Fold<T> = (left: T, right: T) => number | bigint | boolean;
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const bits = new DataView(new ArrayBuffer(8));

const NUMBER_FOLDS: Partial<Record<Operator, Fold<number>>> = {
  "i32.add": (a, b) => a + b,
  "i32.sub": (a, b) => a - b,
  "i32.mul": Math.imul,
  "i32.and": (a, b) => a & b,
  "i32.or": (a, b) => a | b,
  "i32.xor": (a, b) => a ^ b,
  "i32.shl": (a, b) => a << b,
  "i32.shr_u": (a, b) => a >>> b,
  "i32.eqz": (a) => a === 0,
  "i32.eq": (a, b) => a === b,
  "i32.ne": (a, b) => a !== b,
  "i32.lt_s": (a, b) => a < b,
  "i32.le_s": (a, b) => a <= b,
  "i32.lt_u": (a, b) => a >>> 0 < b >>> 0,
  "i32.le_u": (a, b) => a >>> 0 <= b >>> 0,
  "i64.extend_s": (a) => a,
  "i64.extend_u": (a) => a >>> 0,
  "f64.add": (a, b) => a + b,
  "f64.sub": (a, b) => a - b,
  "f64.mul": (a, b) => a * b,
  "f64.div": (a, b) => a / b,
  "f64.neg": (a) => -a,
  "f64.abs": Math.abs,
  "f64.floor": Math.floor,
  "f64.ceil": Math.ceil,
  "f64.eq": (a, b) => a === b,
  "f64.ne": (a, b) => a !== b,
  "f64.lt": (a, b) => a < b,
  "f64.le": (a, b) => a <= b,
  "f64.convert_s.i32": (a) => a,
  "f64.promote": (a) => a,
  "f32.demote": (a) => a,
  "i64.reinterpret": (a) => (bits.setFloat64(0, a), bits.getBigInt64(0)),
};

const BIGINT_FOLDS: Partial<Record<Operator, Fold<bigint>>> = {
  "i64.add": (a, b) => a + b,
  "i64.sub": (a, b) => a - b,
  "i64.mul": (a, b) => a * b,
  "i64.and": (a, b) => a & b,
  "i64.eq": (a, b) => a === b,
  "i64.ne": (a, b) => a !== b,
  "i64.lt_s": (a, b) => a < b,
  "i64.le_s": (a, b) => a <= b,
  "i64.lt_u": (a, b) => unsigned(a) < unsigned(b),
  "i64.le_u": (a, b) => unsigned(a) <= unsigned(b),
  "i32.wrap": (a) => Number(BigInt.asIntN(32, a)),
  "f64.convert_s.i64": (a) => Number(a),
  "f64.reinterpret": (a) => (bits.setBigInt64(0, a), bits.getFloat64(0)),
};

const operatorsLike = (pattern: RegExp): ReadonlySet<string> =>
  new Set([...OPERATOR_TYPES.keys()].filter((name) => pattern.test(name)));
const COMMUTATIVE = operatorsLike(/^i(32|64)\.(mul|and|or|xor|eq|ne)$|^i64\.add$|^f64\.(eq|ne)$/);
const CONDITIONS = operatorsLike(/\.(eqz?|ne|l[te](_[su])?)$/);
const OPPOSITES: Partial<Record<string, Operator>> = {
  "i32.eq": "i32.ne",
  "i32.ne": "i32.eq",
  "i64.eq": "i64.ne",
  "i64.ne": "i64.eq",
  "f64.eq": "f64.ne",
  "f64.ne": "f64.eq",
};
/** Each of these undoes the operation that it maps to. */
const INVERSES: Partial<Record<string, Operator>> = {
  "f64.reinterpret": "i64.reinterpret",
  "i64.reinterpret": "f64.reinterpret",
  "f32.demote": "f64.promote",
};

/** Whether the node is always 0 or 1. */
function isCondition(node: Node): boolean {
  if (node.op === "i32.and" || node.op === "i32.or") return node.args.every(isCondition);
  return CONDITIONS.has(node.op);
}

/** An existing or new node that equals `node`, or `node` itself, perhaps with its operands tidied. */
export function simplify(graph: Graph, node: Node, make: Make): Node {
  if (node.op === "load" || node.op === "store") return foldOffset(node);
  if (node.op === "select") {
    const [condition, ifTrue, ifFalse] = node.args as [Node, Node, Node];
    if (condition.isConstant) return condition.value ? ifTrue : ifFalse;
    return ifTrue === ifFalse ? ifTrue : node;
  }
  if (!node.isPure || node.isPureCall) return node;

  const folded = fold(graph, node);
  if (folded) return folded;
  const { args } = node;
  if (args.length === 1) return simplifyUnary(graph, node, args[0]!, make) ?? node;
  if (COMMUTATIVE.has(node.op) && isLeaf(args[0]!) && !args[1]!.isConstant) args.reverse();
  return simplifyBinary(graph, node, args[0]!, args[1]!, make) ?? node;
}

function isLeaf(node: Node): boolean {
  return node.isConstant || node.op === "link";
}

function fold(graph: Graph, node: Node): Node | undefined {
  const { args } = node;
  if (!args[0]!.isConstant || !args.at(-1)!.isConstant) return undefined;
  const left = args[0]!.value;
  const right = args[1]?.value;
  const op = node.op as Operator;
  const result =
    typeof left === "bigint"
      ? BIGINT_FOLDS[op]?.(left, right as bigint)
      : NUMBER_FOLDS[op]?.(left, right as number);
  // A NaN's sign and payload do not survive in a JavaScript number.
  if (result === undefined || Number.isNaN(result)) return undefined;
  return graph.constant(node.type as Type, typeof result === "boolean" ? Number(result) : result);
}

function foldOffset(node: Node): Node {
  const address = node.args[0]!;
  const displacement = address.op === "i32.add" ? address.args[1]! : undefined;
  if (displacement?.isConstant && Number(displacement.value) >= 0) {
    node.args[0] = address.args[0]!;
    node.access = { ...node.access!, offset: node.access!.offset + Number(displacement.value) };
  }
  return node;
}

function simplifyUnary(graph: Graph, node: Node, operand: Node, make: Make): Node | undefined {
  const inner = operand.args[0]!;
  if (INVERSES[node.op] === operand.op) return inner;
  switch (node.op) {
    case "i32.wrap":
      if (operand.op === "i64.extend_u" || operand.op === "i64.extend_s") return inner;
      return operand.op === "vector.tagWord" ? graph.constant("i32", Tag.Vector) : undefined;
    case "i32.eqz": {
      const opposite = OPPOSITES[operand.op];
      if (opposite) return make(opposite, ...operand.args);
      if (operand.op === "link" || operand.op === "allocate") return graph.constant("i32", 0);
      return operand.op === "i32.eqz" && isCondition(inner) ? inner : undefined;
    }
    case "f32x4.extract_lane":
      return laneOf(operand, Number(node.value));
    default:
      return undefined;
  }
}

function laneOf(vector: Node, lane: number): Node | undefined {
  while (vector.op === "f32x4.replace_lane" && vector.value !== lane) vector = vector.args[0]!;
  if (!VECTOR_LANES.some((component) => component === lane)) return undefined;
  if (vector.op === "f32x4.replace_lane") return vector.args[1];
  return vector.op === "f32x4.splat" ? vector.args[0] : undefined;
}

function simplifyBinary(
  graph: Graph,
  node: Node,
  left: Node,
  right: Node,
  make: Make,
): Node | undefined {
  const type = node.type as Type;
  const constant = right.isConstant ? Number(right.value) : undefined;
  switch (node.op) {
    case "i32.sub":
    case "i64.sub":
      if (!right.isConstant) return undefined;
      return make(type === "i32" ? "i32.add" : "i64.add", left, graph.constant(type, -right.value));
    case "i32.add":
    case "i64.add":
      if (constant === 0) return left;
      if (!right.isConstant || left.op !== node.op || !left.args[1]!.isConstant) return undefined;
      return make(node.op, left.args[0]!, make(node.op, left.args[1]!, right));
    case "i32.and":
      if (constant === 0) return right;
      return left === right || constant === -1 || (constant === 1 && isCondition(left))
        ? left
        : undefined;
    case "i32.or":
      if (constant === 1 && isCondition(left)) return right;
      return left === right || constant === 0 ? left : undefined;
    case "i32.xor":
    case "i32.shl":
    case "i32.shr_u":
      return constant === 0 ? left : undefined;
    case "i32.eq":
    case "i32.ne":
    case "i64.eq":
    case "i64.ne": {
      const isSame = identity(left, right);
      return isSame === undefined
        ? undefined
        : graph.constant("i32", Number(isSame === node.op.endsWith("eq")));
    }
    case "f64.div":
      // Only a power of two has an exact reciprocal.
      if (constant === undefined || !isPowerOfTwo(Math.abs(constant))) return undefined;
      return make("f64.mul", left, graph.constant("f64", 1 / constant));
    case "vector.fromWords":
      return left.op === "vector.payload" &&
        right.op === "vector.tagWord" &&
        left.args[0] === right.args[0]
        ? left.args[0]
        : undefined;
    default:
      return undefined;
  }
}

export function isPowerOfTwo(value: number): boolean {
  const exponent = Math.round(Math.log2(value));
  return Math.abs(exponent) < 1000 && 2 ** exponent === value;
}

/** Whether two integers are equal, where that is known. */
function identity(left: Node, right: Node): boolean | undefined {
  if (left === right) return true;
  // Each link and allocation is an object of its own, and none is null.
  const isObject = (node: Node): boolean => node.op === "link" || node.op === "allocate";
  const isZero = right.isConstant && !right.value;
  if (isObject(left) && (isObject(right) || isZero)) return false;
  // A new object's colour is zero, which never calls for the barrier.
  return isZero && left.access?.alias === Layout.State.barrierColor.name ? false : undefined;
}
