// The way by which the writer came to an object, for the error that says why it cannot be saved.

import { SaveList, WITHOUT_CONTENTS } from "../../abi/save.ts";
import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { textOf } from "../bytes.ts";
import { findCaller } from "../caller.ts";
import { namesOf } from "../loading/names.ts";
import { LOADED } from "../require/loads.ts";
import { shortened, stepTo } from "../values/paths.ts";
import { wordsIn } from "./lists.ts";
import { ownTablesOf, type Parts } from "./parts.ts";

const WORDS_PER_OBJECT = 2;

export class Paths {
  readonly #parts: Parts;
  readonly #rootNames: ReadonlyMap<Address, string>;
  readonly #objects: Uint32Array;

  /** For a graph that has been written, while the core still has its lists. */
  constructor(parts: Parts, rootNames: ReadonlyMap<Address, string>) {
    this.#parts = parts;
    this.#rootNames = rootNames;
    this.#objects = wordsIn(parts.machine.heap, SaveList.Objects);
  }

  /** The objects from a root to this one, each of which holds the next. */
  to(object: Address): Address[] {
    const objects = this.#objects;
    const path = [object];
    const holderOf = (number: number): number => objects[number * WORDS_PER_OBJECT + 1]! | 0;
    let number = this.#parts.machine.core.numberInSave(object);
    while (number >= 0 && (number = holderOf(number)) >= 0)
      path.push(objects[number * WORDS_PER_OBJECT]! & ~WITHOUT_CONTENTS);
    return path.reverse().map((address) => address >>> 0);
  }

  /** Such as `globals.rooms[2].onJoin<upvalue send>`. */
  describe(path: readonly Address[]): string {
    const indices = path.slice(1).map((_, index) => index);
    const steps = shortened(indices, (index) => this.#step(path[index]!, path[index + 1]!));
    return this.#root(path[0]!) + steps;
  }

  #root(object: Address): string {
    const parts = this.#parts;
    const [globals, modules] = ownTablesOf(parts);
    if (object === globals || object === modules) return object === globals ? "globals" : "modules";
    const isThread = parts.machine.heap.get(Layout.HeapObject.kind, object) === Tag.Thread;
    return (
      this.#rootNames.get(object) ??
      (isThread ? `<task${this.#placeOf(object)}>` : "<argument of a task>")
    );
  }

  #placeOf(thread: Address): string {
    const caller = findCaller(this.#parts.machine.heap, thread);
    return caller ? ` at ${textOf(caller.chunkName)}:${caller.line}` : "";
  }

  #step(holder: Address, object: Address): string {
    const { heap } = this.#parts.machine;
    const isThread = heap.get(Layout.HeapObject.kind, object) === Tag.Thread;
    return this.#slotOf(holder, object) + (isThread ? `<coroutine${this.#placeOf(object)}>` : "");
  }

  #slotOf(holder: Address, object: Address): string {
    const { heap } = this.#parts.machine;
    switch (heap.get(Layout.HeapObject.kind, holder)) {
      case Tag.Table:
        return this.#keyIn(holder, object);
      case Tag.Record: {
        const names = heap.keysOf(heap.get(Layout.LuauRecord.schema, holder));
        const name = names[this.#indexIn(holder + SIZE_OF.LuauRecord, names.length, object)];
        return name ? stepTo(heap.stringText(name)) : "<shape>";
      }
      case Tag.Function:
        return this.#upvalueIn(heap.core.targetOf(holder) >>> 0, object);
      case Tag.Thread:
        return "<local>";
      case Tag.Userdata:
        return "<metatable>";
      default:
        return "";
    }
  }

  #holds(value: Address, object: Address): boolean {
    const { heap } = this.#parts.machine;
    return heap.tagOf(value) > Tag.String && heap.objectOf(value) === object;
  }

  #indexIn(first: Address, length: number, object: Address): number {
    const holds = (_: unknown, index: number): boolean =>
      this.#holds(first + index * SIZE_OF.Value, object);
    return Array.from({ length }).findIndex(holds);
  }

  #keyIn(table: Address, object: Address): string {
    const { machine, calls, environments } = this.#parts;
    const { heap } = machine;
    if (heap.get(Layout.Table.metatable, table) === object) return "<metatable>";
    let step: string | undefined;
    machine.forEachEntry(table, (key, value) => {
      if (this.#holds(key, object)) step ??= "<key>";
      if (step !== undefined || !this.#holds(value, object)) return;
      const name = heap.tagOf(key) > Tag.String ? {} : calls.reader.read(key);
      const isModule =
        table === environments.modulesOf(environments.shared) && typeof name === "string";
      step = stepTo(isModule ? name.replace(LOADED, "") : name);
    });
    return step ?? "<shape>";
  }

  #upvalueIn(closure: Address, object: Address): string {
    const { heap, protos } = this.#parts.machine;
    const index = this.#indexIn(
      closure + SIZE_OF.Closure,
      heap.get(Layout.Closure.count, closure),
      object,
    );
    if (index < 0) return "<environment>";
    const loaded = protos.get(heap.get(Layout.Closure.code, closure));
    if (!loaded) return "";
    return `<upvalue ${namesOf(loaded.load.chunk)?.[loaded.index]!.upvalues[index]?.name ?? index + 1}>`;
  }
}
