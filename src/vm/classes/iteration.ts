import type { Dynamic } from "../types.ts";
import { Tuple } from "../values/plain-values.ts";

/** The function that a `for` loop calls for each entry of what the operator `iter` has given. */
export function stepThrough(className: string, entries: Dynamic): () => Tuple | undefined {
  const iterator = pairsOf(className, entries)[Symbol.iterator]();
  return function next() {
    const { done, value } = iterator.next();
    if (done) return undefined;
    if (Array.isArray(value) && value.length === 2) return new Tuple(...value);
    throw new TypeError(`iter of ${className} gave an iterable that is not of [key, value] pairs`);
  };
}

function pairsOf(className: string, entries: Dynamic): Iterable<unknown> {
  if (Array.isArray(entries) || entries instanceof Set) return numbered(entries);
  if (typeof entries === "object" && entries !== null && typeof entries.then !== "function") {
    return Symbol.iterator in entries ? entries : Object.entries(entries);
  }
  throw new TypeError(`iter of ${className} must give an array, a Set, a Map, an object or pairs`);
}

function* numbered(items: Iterable<unknown>): Iterable<[number, unknown]> {
  let index = 0;
  for (const item of items) yield [++index, item];
}
