// Local rewriting: constant folding and identities. It runs as nodes are made, and again whenever a
// pass has learned something about their arguments.

import { Tag } from "../../../abi/tags.ts";
import type { Graph, Node } from "./graph.ts";
import { newAccess } from "./memory.ts";
import { OPERATOR_TYPES, OPPOSITES, VECTOR_LANES, type Operator, type Type } from "./operators.ts";

export interface Maker {
  readonly graph: Graph;
  /** Makes a simplified operation, at the place of the one being rewritten. */
  op(op: Operator, left: Node, right?: Node): Node;
}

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

/** Whether the node is always 0 or 1. */
export function isCondition(node: Node): boolean {
  if (node.op === "i32.and" || node.op === "i32.or") return node.args.every(isCondition);
  return CONDITIONS.has(node.op);
}

/** For a pure node: an existing or new one that equals it, or itself, perhaps with its operands tidied. */
export function simplify(make: Maker, node: Node): Node {
  const { op, args } = node;
  const first = args[0]!;
  if (op === "call") return node;
  if (op === "select") {
    if (first.isConstant) return args[first.value ? 1 : 2]!;
    return args[1] === args[2] ? args[1]! : node;
  }
  if (args.length === 1)
    return (first.isConstant ? fold(make.graph, node) : simplifyUnary(make, node, first)) ?? node;

  const second = args[1]!;
  if (second.isConstant) {
    const folded = first.isConstant ? fold(make.graph, node) : undefined;
    if (folded) return folded;
  } else if ((first.isConstant || first.op === "link") && COMMUTATIVE.has(op)) {
    args[0] = second;
    args[1] = first;
  }
  return simplifyBinary(make, node, args[0]!, args[1]!) ?? node;
}

function fold(graph: Graph, node: Node): Node | undefined {
  const { args } = node;
  const left = args[0]!.value;
  const right = args[args.length - 1]!.value;
  const op = node.op as Operator;
  const result =
    typeof left === "bigint"
      ? BIGINT_FOLDS[op]?.(left, right as bigint)
      : NUMBER_FOLDS[op]?.(left, right as number);
  // A NaN's sign and payload do not survive in a JavaScript number.
  if (result === undefined || Number.isNaN(result)) return undefined;
  return graph.constant(node.type as Type, typeof result === "boolean" ? Number(result) : result);
}

/** Moves a constant part of a load's or a store's address into its offset. */
export function foldOffset(node: Node): void {
  const address = node.args[0]!;
  if (address.op !== "i32.add" || !address.args[1]!.isConstant) return;
  const displacement = address.args[1]!.value as number;
  if (displacement < 0) return;
  const { alias, offset, width } = node.access!;
  node.args[0] = address.args[0]!;
  node.access = newAccess(alias, offset + displacement, width);
}

function simplifyUnary(make: Maker, node: Node, { op, args }: Node): Node | undefined {
  switch (node.op) {
    case "i32.wrap":
      if (op === "i64.extend_u" || op === "i64.extend_s") return args[0];
      return op === "vector.tagWord" ? make.graph.constant("i32", Tag.Vector) : undefined;
    case "i32.eqz": {
      const opposite = OPPOSITES.get(op);
      if (opposite) return make.op(opposite, args[0]!, args[1]);
      if (op === "link" || op === "allocate") return make.graph.constant("i32", 0);
      return op === "i32.eqz" && isCondition(args[0]!) ? args[0] : undefined;
    }
    case "f64.reinterpret":
      return op === "i64.reinterpret" ? args[0] : undefined;
    case "i64.reinterpret":
      return op === "f64.reinterpret" ? args[0] : undefined;
    case "f32.demote":
      return op === "f64.promote" ? args[0] : undefined;
    case "f32x4.extract_lane":
      return laneOf(node.args[0]!, Number(node.value));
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
  make: Maker,
  { op, type }: Node,
  left: Node,
  right: Node,
): Node | undefined {
  const constant = right.isConstant ? right.value : undefined;
  switch (op) {
    case "i32.add":
    case "i64.add":
      if (constant === undefined) return undefined;
      if (!constant) return left;
      if (left.op !== op || !left.args[1]!.isConstant) return undefined;
      return make.op(op, left.args[0]!, make.op(op, left.args[1]!, right));
    case "i32.eq":
    case "i32.ne":
    case "i64.eq":
    case "i64.ne": {
      const isSame = identity(left, right);
      if (isSame === undefined) return undefined;
      return make.graph.constant("i32", Number(isSame === (op === "i32.eq" || op === "i64.eq")));
    }
    case "i32.sub":
    case "i64.sub":
      if (constant === undefined) return undefined;
      return make.op(
        type === "i32" ? "i32.add" : "i64.add",
        left,
        make.graph.constant(type as Type, -constant),
      );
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
    case "f64.div":
      // Only a power of two has an exact reciprocal.
      if (typeof constant !== "number" || !isPowerOfTwo(Math.abs(constant))) return undefined;
      return make.op("f64.mul", left, make.graph.constant("f64", 1 / constant));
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

/** Each link and allocation is an object of its own, and none is null. */
function isObject({ op }: Node): boolean {
  return op === "link" || op === "allocate";
}

/** Whether two integers are equal, where that is known. */
function identity(left: Node, right: Node): boolean | undefined {
  if (left === right) return true;
  const isZero = right.isConstant && !right.value;
  return isObject(left) && (isZero || isObject(right)) ? false : undefined;
}
