// Gives the closures of an instance the code of a new version, and their upvalues by name.

import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { briefNamesOf, type FunctionNames, type Names } from "../loading/names.ts";
import type { LoadedChunk, RegisteredProto } from "../loading/protos.ts";
import type { Machine } from "../machine.ts";
import type { Found, Instance } from "./instance.ts";
import type { FunctionOutline, Place } from "./place.ts";
import type { Plan } from "./plan.ts";
import { framesOf, functionSlot, upvalueSlot, type LiveClosure, type Survey } from "./survey.ts";

type Upvalue = FunctionNames["upvalues"][number];

const NIL: Found = { tag: Tag.Nil, object: 0 };

/** Makes closures of the new version. It changes nothing that is there, so the instance's values stay good. */
export class Successors {
  readonly names: Names;
  readonly #machine: Machine;
  readonly #instance: Instance;
  readonly #plan: Plan;
  readonly #load: LoadedChunk;
  readonly #variables = new Map<Place, Found>();

  constructor(machine: Machine, instance: Instance, plan: Plan, load: LoadedChunk) {
    this.#machine = machine;
    this.#instance = instance;
    this.#plan = plan;
    this.#load = load;
    this.names = briefNamesOf(load.chunk)!;
  }

  /** The closure of the patch. */
  topLevel(): Address {
    const { main } = this.#plan.outline;
    const values = this.names[main.index]!.upvalues.map((upvalue) => this.#variable(upvalue));
    return this.#make(main, this.#instance.scope.globals, values);
  }

  /** Undefined if the function now needs a variable of an enclosing one that this closure has not captured. */
  of(closure: LiveClosure, own: FunctionOutline): Address | undefined {
    const values: Found[] = [];
    const taken = new Set<number>();
    for (const upvalue of this.names[own.index]!.upvalues) {
      const value = this.#upvalueFor(closure, upvalue, taken);
      if (!value) return undefined;
      values.push(value);
    }
    return this.#make(
      own,
      this.#machine.heap.get(Layout.Closure.environment, closure.body),
      values,
    );
  }

  /** That of a variable which the patch assigns to. */
  cellOf(place: Place): Address {
    return this.#binding(place).object;
  }

  /** For the declarations without a value that are to run again. A module's first export needs a table. */
  clearVariables(): void {
    const { core, heap } = this.#machine;
    const { cleared, outline } = this.#plan;
    for (const place of cleared) {
      if (place.parent) continue;
      const cell = this.cellOf(place);
      const table = place === outline.result && outline.hasExports ? core.newTable(0, 0) : 0;
      heap.setValue(heap.get(Layout.Cell.location, cell), table ? Tag.Table : Tag.Nil, table);
      if (table) core.noteReference(cell, table);
    }
  }

  #upvalueFor(closure: LiveClosure, upvalue: Upvalue, taken: Set<number>): Found | undefined {
    const { heap } = this.#machine;
    const { body, names, version } = closure;
    const place = this.#plan.outline.variables.get(upvalue.declaration);
    const index = names.upvalues.findIndex(
      ({ name, declaration }, at) =>
        name === upvalue.name &&
        version.variables.get(declaration)?.path === place?.path &&
        !taken.has(at),
    );
    const isThere = index >= 0 && index < heap.get(Layout.Closure.count, body);
    const slot = upvalueSlot(body, index);
    const own = isThere ? { tag: heap.tagOf(slot), object: heap.objectOf(slot), slot } : undefined;
    taken.add(index);
    const lacksCell = upvalue.isReassigned && own?.tag !== Tag.Cell;
    if (!place) return own && lacksCell ? this.#newCell(own) : own;
    // A script that has been run twice has two sets of variables.
    const isCurrent = own && version === this.#instance.outline && !this.#plan.remade.has(place);
    return isCurrent && !lacksCell ? own : this.#binding(place);
  }

  #variable({ declaration }: Upvalue): Found {
    return this.#binding(this.#plan.outline.variables.get(declaration)!);
  }

  /** A variable that is yet to get its value is a cell, so that closures can have it before the patch runs. */
  #binding(place: Place): Found {
    let binding = this.#variables.get(place);
    if (!binding) {
      const found = this.#instance.valueOf(place) ?? NIL;
      const isShared = this.#plan.remade.has(place) || place.variable?.isReassigned;
      if (found.cell) binding = { tag: Tag.Cell, object: found.cell };
      else binding = isShared ? this.#newCell(found) : found;
      this.#variables.set(place, binding);
    }
    return binding;
  }

  #newCell(value: Found): Found {
    this.#write(ADDRESS_OF.HOST_VALUE, value);
    return { tag: Tag.Cell, object: this.#machine.core.newClosedCell(ADDRESS_OF.HOST_VALUE) >>> 0 };
  }

  #make({ index }: FunctionOutline, globals: Address, values: readonly Found[]): Address {
    const { core, heap } = this.#machine;
    const closure = core.newUnfilledClosure(this.#load.protos[index]!.address, globals) >>> 0;
    heap.set(Layout.Closure.flags, closure, 0);
    values.forEach((value, at) => this.#write(upvalueSlot(closure, at), value));
    return closure;
  }

  #write(target: Address, { tag, object, slot }: Found): void {
    const { heap } = this.#machine;
    if (slot) heap.copyValue(target, slot);
    else heap.setValue(target, tag, object);
  }
}

/**
 * Overwrites each closure with its successor. Frames that are under way get a copy of the old one. Some
 * that are not `anchored` may move, so whatever else refers to closures has to be reachable.
 */
export function replaceClosures(
  machine: Machine,
  { threads, protos }: Survey,
  successors: ReadonlyMap<LiveClosure, Address>,
  anchored: ReadonlySet<Address>,
): void {
  const { core, heap } = machine;
  const overwritten = new Set(Array.from(successors.keys(), ({ address }) => address));
  const holds = (slot: Address): boolean =>
    heap.tagOf(slot) === Tag.Function && overwritten.has(heap.objectOf(slot));
  const store = (owner: Address, slot: Address, closure: Address): void => {
    heap.setValue(slot, Tag.Function, closure);
    core.noteReference(owner, closure);
  };

  for (const thread of threads) {
    for (const frame of framesOf(heap, thread)) {
      const slot = functionSlot(heap, frame);
      if (holds(slot)) store(thread, slot, core.cloneClosure(heap.objectOf(slot)));
    }
  }
  const codes = new Map<Address, Address>();
  const stale = new Set<RegisteredProto>();
  for (const [{ proto }, successor] of successors) {
    codes.set(proto.address, heap.get(Layout.Closure.code, successor));
    stale.add(proto);
  }
  const loads = new Set(Array.from(stale, ({ load }) => load));
  for (const address of protos) {
    const proto = machine.protos.get(address);
    if (!proto) continue;
    if (retarget(machine, address, codes)) stale.add(proto);
    if (!loads.has(proto.load)) continue;
    // A closure that old code shares as a constant has to keep that code's captures.
    const first = heap.get(Layout.Proto.constants, address);
    const end = first + heap.get(Layout.Proto.constantCount, address) * SIZE_OF.Value;
    for (let slot = first; slot < end; slot += SIZE_OF.Value) {
      if (!holds(slot)) continue;
      const shared = heap.objectOf(slot);
      const code = heap.get(Layout.Closure.code, shared);
      store(
        address,
        slot,
        core.newUnfilledClosure(code, heap.get(Layout.Closure.environment, shared)),
      );
      stale.add(proto);
    }
  }
  let hasMoved = 0;
  for (const [{ address }, successor] of successors)
    hasMoved |= core.overwriteClosure(address, successor, Number(!anchored.has(address)));
  if (hasMoved) core.followMovedClosures();
  for (const proto of stale) machine.tiering.invalidate(proto);
}

/**
 * A call that has met the old function is taken to have met the new one. Otherwise each reload would make
 * it more polymorphic, and it would keep the old code alive. Gives whether there was any.
 */
function retarget({ core, heap }: Machine, proto: Address, codes: Map<Address, Address>): boolean {
  let hasAny = false;
  let seen = heap.get(Layout.Proto.observations, proto);
  for (; seen !== 0; seen = heap.get(Layout.Observation.nextInProto, seen)) {
    const code = codes.get(heap.get(Layout.Observation.subject, seen));
    if (code === undefined) continue;
    heap.set(Layout.Observation.subject, seen, code);
    core.noteReference(proto, code);
    hasAny = true;
  }
  return hasAny;
}
