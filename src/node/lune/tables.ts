import { LuauRecord, type LuauTable } from "../../index.ts";

export type Entry = [key: unknown, value: unknown];

const KEY_ORDER = ["number", "string"];

/** In order of their keys: numbers, then strings, then the rest. */
export function entriesOf(container: LuauTable | LuauRecord): Entry[] {
  const entries =
    container instanceof LuauRecord
      ? Object.keys(container.toJS()).map((field): Entry => [field, container.get(field)])
      : [...container];
  return entries.sort(([left], [right]) => compareKeys(left, right));
}

function compareKeys(left: unknown, right: unknown): number {
  const [rank, otherRank] = [rankOf(left), rankOf(right)];
  if (rank !== otherRank || rank === KEY_ORDER.length) return rank - otherRank;
  return (left as string) < (right as string) ? -1 : 1;
}

function rankOf(key: unknown): number {
  const rank = KEY_ORDER.indexOf(typeof key);
  return rank < 0 ? KEY_ORDER.length : rank;
}
