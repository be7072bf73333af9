// The WebAssembly tab: a row for each function, and the code of the one that is chosen.

import type { LuauStats } from "luau-jit";
import { make } from "./dom.ts";
import type { Listing } from "./editor.ts";
import { MAIN, ScriptFunctions, type ScriptFunction } from "./functions.ts";
import { count } from "./words.ts";

export class FunctionList {
  readonly #list: HTMLElement;
  readonly #listing: Listing;
  #functions = new ScriptFunctions();
  /** The visitor's choice, which outlasts a run. */
  #chosen: string | undefined;
  #news = "";

  constructor(list: HTMLElement, listing: Listing, showLine: (line: number) => void) {
    this.#list = list;
    this.#listing = listing;
    list.addEventListener("click", ({ target }) => {
      const line = (target as Element).closest<HTMLButtonElement>(".line")?.value;
      if (line !== undefined) return showLine(Number(line));
      const key = (target as Element).closest("li")?.querySelector("button")!.value;
      if (key === undefined) return;
      this.#chosen = key;
      this.#draw();
    });
  }

  /** Shows a note in place of any function. */
  clear(note: string): void {
    this.#functions = new ScriptFunctions();
    this.#news = "";
    this.#list.replaceChildren();
    this.#listing.show(`;; ${note}`);
  }

  addBytecode(listing: string): void {
    this.#functions.readBytecode(listing);
    this.#draw();
  }

  addModule(wat: string): void {
    this.#functions.readModule(wat);
    this.#draw();
  }

  update(stats: LuauStats, hasRun: boolean): void {
    // Most reports of a long run have no news, and a script may have thousands of functions.
    const news = JSON.stringify([stats.interpreted, stats.deoptimized, hasRun]);
    if (news === this.#news) return;
    this.#news = news;
    this.#functions.readStats(stats, hasRun);
    this.#draw();
  }

  #draw(): void {
    const { all } = this.#functions;
    const [shownKey, shown] =
      all.find(([key]) => key === this.#chosen) ??
      all.find(([, { isCompiled, place }]) => isCompiled && place.name !== MAIN) ??
      all[0]!;
    all.forEach(([key, one], index) => this.#put(rowFor(key, one, key === shownKey), index));
    this.#listing.show(shown.code || `;; ${shown.place.name} has no compiled code.`);
  }

  /** Leaves a row alone unless it has changed, and keeps the focus where it was. */
  #put(row: HTMLElement, index: number): void {
    const old = this.#list.children[index];
    if (!old) return this.#list.append(row);
    if (old.isEqualNode(row)) return;
    const focused = [...old.querySelectorAll("button")].findIndex((one) => one.matches(":focus"));
    old.replaceWith(row);
    row.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  }
}

function rowFor(key: string, one: ScriptFunction, isShown: boolean): HTMLElement {
  const { place, isCompiled, explanation, exits } = one;
  const linkTo = (line: number): HTMLElement =>
    place.isInSource
      ? make("button", { className: "line", value: `${line}`, title: "Show it" }, `line ${line}`)
      : make("span", {}, `line ${line} of a loaded string`);
  const state = isCompiled ? "compiled" : "interpreted";
  return make(
    "li",
    {},
    make("button", { className: "name", value: key, ariaPressed: `${isShown}` }, place.name),
    linkTo(place.line),
    make("span", { className: `state ${state}` }, state),
    make("span", { className: "note" }, explanation),
    ...exits.map(({ exitLine, reason, count: times }) =>
      make("p", {}, `Deoptimised ${count(times, "time")} at `, linkTo(exitLine), `: ${reason}.`),
    ),
  );
}
