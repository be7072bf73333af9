// Which entry and which function of one version of a file is which of another.

import { groupBy } from "../groups.ts";
import type { Outline } from "./outline.ts";
import { isDefinition, isInList, type Entry, type FunctionOutline } from "./place.ts";

type KeyOf<Item> = (item: Item) => string | undefined;

/** For the entries that have one print. */
const ENTRY_KEYS: KeyOf<Entry>[] = [({ functions }) => functions.map(textOf).join(), () => ""];
const FUNCTION_KEYS: KeyOf<FunctionOutline>[] = [
  ({ place }) => (place && !isInList(place) ? place.path : undefined),
  ({ place }) => (place && !isInList(place) ? (place.aliases[0] ?? place).path : undefined),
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
  /** Of the places that have had a definition which the newer version lacks. */
  readonly lostPaths = new Set<string>();

  constructor(older: Outline, newer: Outline) {
    older.entriesByPrint.forEach((before, print) => {
      const after = newer.entriesByPrint.get(print) ?? [];
      if (before.length === 1 && after.length === 1) this.#pairEntries(before[0]!, after[0]!);
      else pairUp(before, after, ENTRY_KEYS, this.#pairEntries);
    });
    for (const old of older.entries)
      if (!this.entries.has(old) && isDefinition(old)) this.lostPaths.add(old.place.path);
    pairUp(
      older.main.children.filter((own) => !this.functions.has(own)),
      newer.main.children.filter((own) => !this.formerFunctions.has(own)),
      FUNCTION_KEYS,
      this.#pair,
    );
  }

  readonly #pairEntries = (old: Entry, entry: Entry): void => {
    this.entries.set(old, entry);
    this.formerEntries.set(entry, old);
    for (let index = 0; index < old.functions.length; index++)
      this.#pair(old.functions[index]!, entry.functions[index]!);
  };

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
    const waiting = groupBy([...before].reverse(), keyOf);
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
