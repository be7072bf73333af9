import { toText } from "../../compiler/byte-string.ts";
import type { ReloadResult } from "../types.ts";
import type { Matching } from "./matching.ts";
import type { Outline } from "./outline.ts";
import {
  GLOBALS,
  isDefinition,
  isWrapper,
  RESULT,
  type FunctionOutline,
  type Place,
} from "./place.ts";
import type { Plan } from "./plan.ts";

/** Gathers the result of a reload from each instance. */
export class Report {
  readonly #replaced = new Set<string>();
  readonly #added = new Set<string>();
  readonly #kept = new Set<string>();
  readonly #unmatched = new Set<string>();

  get result(): ReloadResult {
    return {
      replaced: [...this.#replaced],
      added: [...this.#added],
      kept: [...this.#kept],
      unmatched: [...this.#unmatched],
    };
  }

  addPlan(older: Outline, plan: Plan, matching: Matching): void {
    const newer = plan.outline;
    const isIn = (outline: Outline, place: Place | undefined): boolean =>
      outline.places.get(place?.path ?? "")?.definition !== undefined;
    // Of a table that comes or goes as a whole, the fields are not listed.
    const isOnlyIn = (outline: Outline, other: Outline, place: Place): boolean =>
      !isIn(other, place) && (!isIn(outline, place.parent) || isIn(other, place.parent));

    for (const own of newer.main.children) {
      const former = matching.formerFunctions.get(own);
      if (former && former.text !== own.text) this.#replaced.add(functionName(own, newer));
    }
    for (const entry of newer.entries) {
      if (!plan.runsByItself(entry) || isWrapper(entry)) continue;
      if (isDefinition(entry)) {
        const { place } = entry;
        if (isOnlyIn(newer, older, place)) this.#added.add(placeName(place));
        else if (plan.edited.has(place) && isIn(older, place)) this.#replaced.add(placeName(place));
      } else if (!matching.formerEntries.has(entry)) {
        this.#added.add(newer.describe(entry.statement));
      }
    }
    for (const place of plan.kept) this.#kept.add(placeName(place));
    for (const old of older.entries) {
      if (matching.entries.has(old) || isWrapper(old)) continue;
      if (!isDefinition(old)) this.#unmatched.add(older.describe(old.statement));
      else if (isOnlyIn(older, newer, old.place)) this.#unmatched.add(placeName(old.place));
    }
  }

  /** For a function that some closure still has the old code of. */
  addUnmatched(own: FunctionOutline, outline: Outline): void {
    this.#unmatched.add(functionName(own, outline));
  }

  addUnfinished(outline: Outline, start: number): void {
    this.#unmatched.add(outline.describe({ start, end: Infinity }));
  }
}

function placeName({ path }: Place): string {
  const root = [GLOBALS, RESULT].find((name) => path.startsWith(`${name}.`));
  return toText(root ? path.slice(root.length + 1) : path);
}

function functionName({ place, notes }: FunctionOutline, outline: Outline): string {
  return place ? placeName(place) : outline.describe(notes);
}
