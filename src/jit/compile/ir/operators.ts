export type Type = "i32" | "i64" | "f32" | "f64" | "v128";

/**
 * The pure operations of the IR, by result type. Most are wasm's own, under the names that binaryen
 * gives them. The `vector.` ones move between a vector's lanes and the two words of its value.
 */
// oxfmt-ignore
const OPERATORS_BY_TYPE = {
  i32: [
    "i32.add", "i32.sub", "i32.mul", "i32.div_u", "i32.rem_u", "i32.and", "i32.or", "i32.xor",
    "i32.shl", "i32.shr_u", "i32.shr_s", "i32.rotl", "i32.rotr", "i32.clz", "i32.ctz", "i32.wrap",
    "i32.eqz", "i32.eq", "i32.ne", "i32.lt_s", "i32.le_s", "i32.lt_u", "i32.le_u",
    "i64.eq", "i64.ne", "i64.lt_s", "i64.le_s", "i64.lt_u", "i64.le_u",
    "f64.eq", "f64.ne", "f64.lt", "f64.le", "f32.eq",
  ],
  i64: [
    "i64.add", "i64.sub", "i64.mul", "i64.div_u", "i64.rem_u", "i64.rem_s", "i64.and", "i64.or", "i64.xor",
    "i64.shl", "i64.shr_u", "i64.shr_s", "i64.rotl", "i64.rotr", "i64.clz", "i64.ctz",
    "i64.extend_s", "i64.extend_u", "i64.reinterpret", "i64.trunc_s.f64", "vector.payload", "vector.tagWord",
  ],
  f32: ["f32.add", "f32.div", "f32.sqrt", "f32.demote", "f32x4.extract_lane"],
  f64: [
    "f64.add", "f64.sub", "f64.mul", "f64.div", "f64.neg", "f64.abs", "f64.sqrt", "f64.floor",
    "f64.ceil", "f64.trunc", "f64.copysign", "f64.promote", "f64.reinterpret",
    "f64.convert_s.i32", "f64.convert_s.i64", "f64x2.extract_lane",
  ],
  v128: [
    "f32x4.add", "f32x4.sub", "f32x4.mul", "f32x4.div", "f32x4.neg", "f32x4.abs", "f32x4.floor",
    "f32x4.ceil", "f32x4.pmin", "f32x4.pmax", "f32x4.splat", "f32x4.replace_lane",
    "f64x2.splat", "f64x2.pmin", "f64x2.pmax", "vector.fromWords", "vector.withTag",
    "vector.withoutTag", "vector.rotate",
  ],
} as const;

export type Operator = (typeof OPERATORS_BY_TYPE)[Type][number];

export const OPERATOR_TYPES = new Map<string, Type>();
for (const [type, names] of Object.entries(OPERATORS_BY_TYPE))
  for (const name of names) OPERATOR_TYPES.set(name, type as Type);

/** The type of the operands of a binary operation on scalars. */
export function operandTypeOf(op: Operator): Type {
  if (op[0] === "i") return op[1] === "3" ? "i32" : "i64";
  return op[1] === "3" ? "f32" : "f64";
}

/** Each of these comparisons holds just when the other does not. */
export const OPPOSITES: ReadonlyMap<string, Operator> = new Map([
  ["i32.eq", "i32.ne"],
  ["i32.ne", "i32.eq"],
  ["i64.eq", "i64.ne"],
  ["i64.ne", "i64.eq"],
  ["f64.eq", "f64.ne"],
  ["f64.ne", "f64.eq"],
]);

/** These trap on a zero divisor, so they have to stay below whatever rules that out. */
export const DIVISIONS: ReadonlySet<string> = new Set<Operator>([
  "i32.div_u",
  "i32.rem_u",
  "i64.div_u",
  "i64.rem_u",
  "i64.rem_s",
]);

/** The lanes that hold x, y and z. The one between is where a value has its tag. */
export const VECTOR_LANES = [0, 1, 3] as const;
export const TAG_LANE = 2;
