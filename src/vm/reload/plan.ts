// Decides what of a new version's top level has to run, given what the old version said and what the game has
// made of it. `docs/reloading.md` has the rules as users see them.

import { Tag } from "../../abi/tags.ts";
import type { Patch, Step } from "../../compiler/index.ts";
import { kindOf } from "./constants.ts";
import type { Found, Instance } from "./instance.ts";
import type { Matching } from "./matching.ts";
import type { Outline } from "./outline.ts";
import {
  calleeName,
  isDefinition,
  isMakingCall,
  isWrapper,
  lengthOf,
  type Definition,
  type Entry,
  type FunctionOutline,
  type Place,
  type Wrapper,
} from "./place.ts";

/** By convention a constant. One capital alone, such as `M`, is not. */
const IN_CAPITALS = /(^|\.)[A-Z][A-Z\d_]+(#\d+)?$/;

export class Plan {
  readonly outline: Outline;
  /** The entries that are to run. */
  readonly running = new Set<Entry>();
  /** The places that get a new value, and those of them that get it because of an edit. */
  readonly remade = new Set<Place>();
  readonly edited = new Set<Place>();
  /** The places whose source has been edited, but which hold the game's data. */
  readonly kept = new Set<Place>();
  /** The places, of either version, that are to become nil. */
  readonly cleared = new Set<Place>();
  readonly #instance: Instance;
  readonly #matching: Matching;
  /** The places that have an edited field, however deep. */
  readonly #containers = new Set<Place>();
  /** The tables whose fields are left alone, since the game has put something else in their place. */
  readonly #displaced = new Set<Place>();
  readonly #needed = new Set<Place | Entry | FunctionOutline>();
  readonly #lengths = new Map<Definition, boolean>();
  /** An entry has had something made again that comes before it, which concerns those in between. */
  #isPassDue = true;
  /** The old entries from this offset on have not run to their end. */
  readonly #unreached: number;

  constructor(instance: Instance, outline: Outline, matching: Matching, unreached: number) {
    this.outline = outline;
    this.#instance = instance;
    this.#matching = matching;
    this.#unreached = unreached;
    while (this.#isPassDue) {
      this.#isPassDue = false;
      for (const entry of outline.entries) if (!this.running.has(entry)) this.#decide(entry);
    }
    this.#clearRemoved();
  }

  /** Whether what reads the place would now get something else. */
  isChanged(place: Place): boolean {
    return this.#containers.has(place) || this.#isReplaced(place);
  }

  /** Whether the compiler may have folded something of the place that is now different. */
  isFoldedChange(place: Place): boolean {
    const isTable = this.#instance.valueOf(place)?.tag === Tag.Table;
    return isTable ? this.#isReplaced(place) : this.isChanged(place);
  }

  /** For an old top level that is going on, and has come as far as `start`. */
  dropEffectsAfter(start: number): void {
    const reached = [...this.#matching.entries].filter(([old]) => old.statement.start < start);
    const end = Math.max(0, ...reached.map(([, entry]) => entry.statement.end));
    for (const entry of this.running)
      if (entry.statement.start >= end && !isDefinition(entry) && !isWrapper(entry))
        this.running.delete(entry);
  }

  /** Has an entry run, with whatever it needs. */
  run(entry: Entry): void {
    if (isDefinition(entry)) this.#remake(entry.place, entry);
    else this.running.add(entry);
    this.#needFor(entry);
  }

  /** Sees to it that the variables which a function names have values. */
  needBy(own: FunctionOutline): void {
    if (this.#isFirstNeed(own)) for (const place of own.named) this.#need(place);
  }

  /** For when all has been decided. */
  toPatch(): Patch {
    // The set grows meanwhile.
    for (const entry of this.running) this.#needFor(entry);
    const steps = new Set<Step>();
    for (const entry of this.outline.entries) {
      if (entry.step && this.runsByItself(entry)) steps.add(entry.step);
    }
    const kept = [...this.outline.variables.values()].flatMap((place) => {
      const found = place.variable && !this.remade.has(place) && this.#instance.valueOf(place);
      return found ? { variable: place.variable!, ...found } : [];
    });
    return {
      steps: [...steps],
      changedVariables: kept.flatMap((own) =>
        own.cell && own.tag !== Tag.Function ? own.variable : [],
      ),
      changedTables: kept.flatMap((own) => (own.tag === Tag.Table ? own.variable : [])),
    };
  }

  /** Whether it is to run, and not as a part of a constructor that is. */
  runsByItself(entry: Entry): boolean {
    const whole = isWrapper(entry) ? entry.wrapped : isDefinition(entry) ? entry.owner : undefined;
    return this.running.has(entry) && !(whole && this.running.has(whole));
  }

  #decide(entry: Entry): void {
    if (isDefinition(entry)) return this.#decideDefinition(entry);
    if (isWrapper(entry)) return this.#decideWrapper(entry);
    const { statement } = entry;
    const setsMetatable =
      statement.kind === "callStatement" && calleeName(statement.call) === "setmetatable";
    const isStale = setsMetatable && entry.reads.some((place) => this.#isReplaced(place));
    if (!isStale && !this.#isNew(entry)) return;
    this.running.add(entry);
    if (statement.kind === "callStatement" || this.#unreached !== Infinity) return;
    // What it computes starts from scratch.
    for (const place of this.outline.variables.values()) {
      if (place.variable?.isReassigned && !place.isState && place.writers.includes(entry))
        this.#editEarlier(place);
    }
  }

  #decideWrapper(wrapper: Wrapper): void {
    const { place } = wrapper.wrapped;
    if (!this.#isNew(wrapper) && !wrapper.reads.some((read) => this.#isReplaced(read))) return;
    if (!this.#displaced.has(place) && this.#openTable(place)) this.running.add(wrapper);
  }

  #decideDefinition(definition: Definition): void {
    const { place, owner, table, alias } = definition;
    const { parent } = place;
    const hasLost = this.#matching.lostPaths.has(place.path);
    const isEdited = hasLost || this.#isNew(definition);
    const isStale = definition.reads.some((read) =>
      alias ? this.#isReplaced(read) : this.isChanged(read),
    );
    if (parent && (this.#displaced.has(parent) || (owner && this.#isInGamesList(definition)))) {
      this.#displaced.add(place);
      if (isEdited && !table) this.kept.add(place);
      return;
    }

    // Most definitions are as they were, and the heap need not be asked about them.
    if (!isEdited && !isStale && !table) return;
    const before = this.#formerPlace(place);
    const found = this.#instance.valueOf(place);
    const isTable = table !== undefined || (!definition.step && place === this.outline.result);
    const isOwn = before?.isState || found?.isOwn;
    const isBorrowed = before && !isOwn && isBorrowing(before.definition!);
    if (isTable && found?.tag === Tag.Table && !isBorrowed) return;
    if (!isEdited && !isStale) return void (found && this.#displaced.add(place));
    const isAppended = before && !owner && !hasLost && this.#isNew(definition);
    if (!isAppended && found && this.#holdsData(definition, before, found)) {
      if (table) this.#displaced.add(place);
      this.kept.add(place);
    } else if (!parent || this.#openTable(parent)) {
      this.#edit(place, isAppended ? definition : undefined);
    }
  }

  #holdsData(
    { place, value, owner }: Definition,
    before: Place | undefined,
    found: Found,
  ): boolean {
    if (!before) {
      // Any other assignment that is new is meant to happen.
      const isDefault = owner !== undefined || this.#instance.takesResult(place.root);
      return isDefault && found.tag !== Tag.Nil && found.tag !== Tag.Function;
    }
    const [kind, formerKind] = [
      kindOf(place, this.outline),
      kindOf(before, this.#instance.outline),
    ];
    if (kind && formerKind && kind !== formerKind) return false;
    if (before.isState) return true;
    if (found.tag === Tag.Table && isMakingCall(value))
      return !IN_CAPITALS.test(place.path) && !this.#instance.isFrozen(found.object);
    const isField = place.parent !== undefined;
    return isField && this.#instance.isAsWritten(before) === false;
  }

  /** Items go by their positions only while the list has the length that it was written with. */
  #isInGamesList({ place, owner }: Definition): boolean {
    if (typeof place.key !== "number") return false;
    if (!this.#lengths.has(owner!)) this.#lengths.set(owner!, this.#hasGrownOrShrunk(owner!.place));
    return this.#lengths.get(owner!)!;
  }

  #hasGrownOrShrunk(list: Place): boolean {
    const found = this.#instance.valueOf(list);
    const written = this.#formerPlace(list)?.definition?.table;
    if (found?.tag !== Tag.Table || written?.items.some(({ kind }) => kind === "keyed"))
      return false;
    return this.#instance.lengthOf(found.object) !== (written ? lengthOf(written) : 0);
  }

  /** Gives whether the table that is at a place can be written to. If not, it is made again. */
  #openTable(place: Place): boolean {
    const found = this.#instance.valueOf(place);
    const isWritable = found?.tag === Tag.Table && this.#instance.mayWrite(place, found);
    if (isWritable || !place.definition?.table || this.remade.has(place)) return true;
    if (!place.parent || this.#openTable(place.parent)) this.#editEarlier(place);
    return false;
  }

  #editEarlier(place: Place): void {
    this.#isPassDue ||= !this.edited.has(place);
    this.#edit(place);
  }

  #edit(place: Place, from?: Definition): void {
    this.#remake(place, from);
    this.edited.add(place);
    if (place.definition?.value?.kind === "function") return;
    for (let outer = place.parent; outer; outer = outer.parent) this.#containers.add(outer);
  }

  /** Has the place's definitions run, or those `from` one on, and all that fills what they make. */
  #remake(place: Place, from?: Definition, isFilled = true): void {
    const definitions = place.definitions.slice(from ? place.definitions.indexOf(from) : 0);
    const due = definitions.filter((definition) => !this.running.has(definition));
    for (const definition of due) {
      this.running.add(definition);
      this.remade.add(place);
      this.kept.delete(place);
      if (!definition.step && definition === definitions[0]) this.cleared.add(place);
      for (const wrapper of definition.wrappers) this.running.add(wrapper);
    }
    if (!isFilled || (due.length === 0 && definitions.length > 0)) return;
    for (const child of place.children) this.#remake(child);
    const start = definitions[0]?.statement.start ?? 0;
    for (const writer of place.writers)
      if (writer.statement.start >= start && fills(writer, place)) this.running.add(writer);
  }

  #need(variable: Place): void {
    const place = variable.root;
    if (!this.#isFirstNeed(place) || this.remade.has(place) || this.#instance.valueOf(place))
      return;
    this.#remake(place, undefined, !place.definition || !isBorrowing(place.definition));
  }

  #needFor(entry: Entry): void {
    if (!this.#isFirstNeed(entry)) return;
    for (const place of entry.reads) this.#need(place);
    for (const own of entry.functions) this.needBy(own);
    if (isDefinition(entry) || isWrapper(entry))
      this.#need((isWrapper(entry) ? entry.wrapped : entry).place);
  }

  #isFirstNeed(thing: Place | Entry | FunctionOutline): boolean {
    return this.#needed.size < this.#needed.add(thing).size;
  }

  /** Data that the source no longer has goes, unless the game has changed it. Functions stay. */
  #clearRemoved(): void {
    for (const path of this.#matching.lostPaths) {
      const before = this.#instance.outline.places.get(path)!;
      const { parent, definition, key } = before;
      if (!parent || !definition || this.outline.places.get(before.path)?.definition) continue;
      const table = this.outline.places.get(parent.path);
      const isItem = typeof key === "number" && definition.owner !== undefined;
      if (!table || this.remade.has(table) || this.#displaced.has(table)) continue;
      if (!table.definition?.table && (definition.owner || parent.definition)) continue;
      if (isItem ? this.#hasGrownOrShrunk(table) : !this.#isPlainData(before)) continue;
      if (!this.#openTable(table)) continue;
      this.cleared.add(before);
      for (let outer: Place | undefined = table; outer; outer = outer.parent)
        this.#containers.add(outer);
    }
  }

  #isPlainData(before: Place): boolean {
    return (
      before.definition!.value?.kind !== "function" && this.#instance.isAsWritten(before) === true
    );
  }

  #isReplaced(place: Place | undefined): boolean {
    return place !== undefined && (this.edited.has(place) || this.#isReplaced(place.parent));
  }

  #isNew(entry: Entry): boolean {
    const former = this.#matching.formerEntries.get(entry);
    return !former || (this.#unreached !== Infinity && former.statement.start >= this.#unreached);
  }

  /** The old version's place of the same path, if that has given it a value. */
  #formerPlace({ path }: Place): Place | undefined {
    const before = this.#instance.outline.places.get(path);
    return (before?.definitions[0]?.statement.start ?? Infinity) < this.#unreached
      ? before
      : undefined;
  }
}

/** Whether its value is something that was there already. */
function isBorrowing({ alias, value }: Definition): boolean {
  return alias !== undefined || calleeName(value) === "require";
}

/** A call can fill only a table, where an assignment can change anything. */
function fills({ statement }: Entry, { variable, definition }: Place): boolean {
  const { value, table } = definition ?? {};
  const isTable = table !== undefined || isMakingCall(value);
  return isTable || (statement.kind !== "callStatement" && (variable?.isReassigned ?? false));
}
