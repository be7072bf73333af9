// What the source has given a place, so far as the source alone tells. A place that no longer has that
// holds the game's data.

import { unwrap, type Binary, type Expression } from "../../compiler/check/syntax/tree.ts";
import { calleeName, type Constant, type Place } from "./place.ts";

interface Places {
  placeOf(expression: Expression): Place | undefined;
}

const ARITHMETIC: Partial<Record<Binary["operator"], (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "//": (left, right) => Math.floor(left / right),
};
const KNOWN_GLOBALS = new Map<string, Constant>([
  ["_G.math.huge", Infinity],
  ["_G.math.pi", Math.PI],
  ["_G.vector.zero", [0, 0, 0]],
  ["_G.vector.one", [1, 1, 1]],
]);
/** Bounds the work, since one definition may name another several times, or itself. */
const MAX_NODES = 200;

export function constantOf(expression: Expression, places: Places): Constant | undefined {
  let nodes = 0;
  function evaluate(written: Expression): Constant | undefined {
    const node = unwrap(written);
    if (++nodes > MAX_NODES) return undefined;
    if (node.kind === "literal") return node.value;
    if (node.kind === "unary") {
      const operand = evaluate(node.operand);
      return node.operator === "-" && typeof operand === "number" ? -operand : undefined;
    }
    if (node.kind === "binary") {
      const [left, right] = [evaluate(node.left), evaluate(node.right)];
      if (typeof left === "number" && typeof right === "number")
        return ARITHMETIC[node.operator]?.(left, right);
      const areStrings = typeof left === "string" && typeof right === "string";
      return areStrings && node.operator === ".." ? left + right : undefined;
    }
    if (node.kind === "call") {
      const isVector =
        calleeName(node) === "create" && places.placeOf(node.callee)?.parent?.key === "vector";
      const [x, y, z = 0] = isVector ? node.arguments.map(evaluate) : [];
      if (typeof x !== "number" || typeof y !== "number" || typeof z !== "number") return undefined;
      return [Math.fround(x), Math.fround(y), Math.fround(z)];
    }
    const place = places.placeOf(node);
    const value = place?.definitions.length === 1 && !place.isState && place.definition!.value;
    return value ? evaluate(value) : place && KNOWN_GLOBALS.get(place.path);
  }
  return evaluate(expression);
}

/** The kind of value that a place's source plainly gives it, unless that is nil. */
export function kindOf({ definition }: Place, places: Places): string | undefined {
  const value = definition?.value;
  if (!value || value.kind === "table" || value.kind === "function") return value?.kind;
  const constant = constantOf(value, places);
  return constant === undefined || constant === null ? undefined : typeof constant;
}
