// The visitor's scripts. Local storage has each under its title, for all tabs and for later visits. A tab
// also keeps what it has written itself, and moves that to a new title if another tab writes over it.

import { EXAMPLES } from "./examples.ts";
import { Store } from "./storage.ts";

const LAST_OPENED = "last example";
const TAB_STATE = "tab";
const SHARED_TITLE = "Shared script";
/** Such as the " (2)" of a copy. */
const NUMBER = / \(\d+\)$/;

const allTabs = new Store("localStorage");
const thisTab = new Store("sessionStorage");

interface Draft {
  readonly text: string;
  /** What local storage had when this tab last read or wrote it. */
  readonly stored: string | undefined;
}

export interface DraftEvents {
  /** Another tab has changed a script, so this tab's version has a new title. */
  onMoved(from: string, to: string): void;
  /** Storage has begun to refuse edits. */
  onUnsaved(): void;
}

export class Drafts {
  readonly #events: DraftEvents;
  /** Those that this tab has edited, or has had from a link. */
  readonly #own: Map<string, Draft>;
  #title = "";
  #open!: Draft;
  #wasSaved = true;

  /** Opens what this tab had open before a reload, or else what any tab opened last. */
  constructor(events: DraftEvents) {
    const { title, own } = readTabState();
    this.#events = events;
    this.#own = new Map(own);
    const titles = this.titles;
    this.open([title, allTabs.get(LAST_OPENED)].find((one) => titles.includes(one!)) ?? titles[0]!);
  }

  /** The examples come first. */
  get titles(): string[] {
    const others = [...allTabs.keys(), ...this.#own.keys()].filter((key) => key !== LAST_OPENED);
    others.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    return [...new Set([...EXAMPLES.keys(), ...others, this.#title].filter(Boolean))];
  }

  get title(): string {
    return this.#title;
  }

  get text(): string {
    return this.#open.text;
  }

  open(title: string): void {
    const stored = allTabs.get(title);
    this.#title = title;
    this.#open = this.#own.get(title) ?? { text: stored ?? EXAMPLES.get(title) ?? "", stored };
    this.#remember();
  }

  /** Someone else's script gets a title that is free, and is not stored until it is edited. */
  openShared(text: string): void {
    const isSame = (title: string): boolean =>
      title.startsWith(SHARED_TITLE) && (this.#own.get(title)?.text ?? allTabs.get(title)) === text;
    const title = this.titles.find(isSame) ?? this.#freeTitle(SHARED_TITLE);
    if (!isSame(title)) this.#own.set(title, { text, stored: undefined });
    this.open(title);
  }

  /** For each edit of the open script. */
  save(text: string): void {
    if (text === this.#open.text) return;
    if (isOutdated(this.#title, this.#open)) this.#move(this.#title, text);
    else this.#write(this.#title, text);
    this.#remember();
  }

  /** Forgets the open script, but not what another tab has made of it. An example is then as it came. */
  discard(): void {
    const title = this.#title;
    if (!isOutdated(title, this.#open)) allTabs.delete(title);
    this.#own.delete(title);
    const original = EXAMPLES.get(title);
    if (original === undefined) return this.open(this.titles[0]!);
    this.#open = { text: original, stored: undefined };
    this.#remember();
  }

  /** For when another tab may have written. What it has deleted stays so, unless it is open here. */
  rescue(): void {
    for (const [title, draft] of new Map(this.#own)) {
      if (!isOutdated(title, draft)) continue;
      if (title !== this.#title && allTabs.get(title) === undefined) this.#own.delete(title);
      else this.#move(title, draft.text);
    }
    thisTab.set(TAB_STATE, this.#state);
  }

  #move(from: string, text: string): void {
    const to = this.#freeTitle(from.replace(NUMBER, ""));
    this.#own.delete(from);
    if (from === this.#title) this.#title = to;
    this.#write(to, text);
    this.#events.onMoved(from, to);
  }

  #write(title: string, text: string): void {
    const isSaved = allTabs.set(title, text);
    const draft = { text, stored: isSaved ? text : allTabs.get(title) };
    this.#own.set(title, draft);
    if (title === this.#title) this.#open = draft;
    if (this.#wasSaved && !isSaved) this.#events.onUnsaved();
    this.#wasSaved = isSaved;
  }

  #freeTitle(stem: string): string {
    const taken = new Set(this.titles);
    let title = stem;
    for (let number = 2; taken.has(title); number++) title = `${stem} (${number})`;
    return title;
  }

  #remember(): void {
    thisTab.set(TAB_STATE, this.#state);
    const isInOtherTabs = EXAMPLES.has(this.#title) || this.#open.stored !== undefined;
    if (isInOtherTabs) allTabs.set(LAST_OPENED, this.#title);
  }

  get #state(): string {
    return JSON.stringify({ title: this.#title, own: [...this.#own] });
  }
}

function isOutdated(title: string, { stored }: Draft): boolean {
  return allTabs.get(title) !== stored;
}

function readTabState(): { title?: string; own?: [string, Draft][] } {
  return JSON.parse(thisTab.get(TAB_STATE) ?? "{}");
}
