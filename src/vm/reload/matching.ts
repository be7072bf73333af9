// Which entry and which function of one version of a file is which of another.

import type { Outline } from "./outline.ts";
import { isInList, type Entry, type FunctionOutline } from "./place.ts";

type KeyOf<Item> = (item: Item) => string | undefined;

const ENTRY_KEYS: KeyOf<Entry>[] = [
  ({ print, functions }) => (functions.length > 0 ? print + functions.map(textOf).join() : print),
  ({ print }) => print,
];
const FUNCTION_KEYS: KeyOf<FunctionOutline>[] = [
  ({ place }) => (place && !isInList(place) ? place.path : undefined),
  (own) => own.label + own.text,
  textOf,
  ({ label }) => label,
];

function textOf({ text }: FunctionOutline): string {
  return text;
}

export class Matching {
  /** From the older version's to the newer's, and back. */
  readonly entries = new Map<Entry, Entry>();
  readonly formerEntries = new Map<Entry, Entry>();
  readonly functions = new Map<FunctionOutline, FunctionOutline>();
  readonly formerFunctions = new Map<FunctionOutline, FunctionOutline>();

  constructor(older: Outline, newer: Outline) {
    pairUp(older.entries, newer.entries, ENTRY_KEYS, (old, entry) => {
      this.entries.set(old, entry);
      this.formerEntries.set(entry, old);
      old.functions.forEach((own, index) => this.#pair(own, entry.functions[index]!));
    });
    pairUp(
      older.main.children.filter((own) => !this.functions.has(own)),
      newer.main.children.filter((own) => !this.formerFunctions.has(own)),
      FUNCTION_KEYS,
      this.#pair,
    );
  }

  readonly #pair = (old: FunctionOutline, own: FunctionOutline): void => {
    this.functions.set(old, own);
    this.formerFunctions.set(own, old);
    if (old.children.length === 0) return;
    const [before, after] = pairUp(old.children, own.children, FUNCTION_KEYS, this.#pair).map(
      (rest) => rest.filter(({ notes }) => notes.name === undefined),
    );
    // Functions without names whose lines have been edited are still in their order.
    if (before!.length === after!.length)
      before!.forEach((child, index) => this.#pair(child, after![index]!));
  };
}

/** Pairs the items that have the same key in their order, for each kind of key in turn. Gives the rest. */
function pairUp<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keys: readonly KeyOf<Item>[],
  pair: (old: Item, item: Item) => void,
): (readonly Item[])[] {
  for (const keyOf of keys) {
    if (before.length === 0 || after.length === 0) break;
    const waiting = new Map<string | undefined, Item[]>();
    for (let index = before.length - 1; index >= 0; index--) {
      const key = keyOf(before[index]!);
      if (waiting.get(key)?.push(before[index]!) === undefined) waiting.set(key, [before[index]!]);
    }
    waiting.delete(undefined);
    const paired = new Set<Item>();
    after = after.filter((item) => {
      const old = waiting.get(keyOf(item))?.pop();
      if (!old) return true;
      paired.add(old);
      pair(old, item);
      return false;
    });
    before = before.filter((old) => !paired.has(old));
  }
  return [before, after];
}
