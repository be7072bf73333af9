// Makes the tables of an instance ready for a patch to write to them.

import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF } from "../../generated/layout.ts";
import type { Machine } from "../machine.ts";
import type { Instance } from "./instance.ts";
import type { Outline } from "./outline.ts";
import { calleeName, isDefinition, type Entry, type Place } from "./place.ts";
import type { Plan } from "./plan.ts";

/**
 * Thaws them, and removes the fields that are to go. The instance's values are no longer good afterwards.
 * Gives the tables that are to be frozen again, which it has pushed.
 */
export function openTables(machine: Machine, instance: Instance, plan: Plan): Address[] {
  const { core, heap, stack } = machine;
  const { outline } = plan;
  const isThawed = (place: Place): boolean =>
    freezes(instance.outline, place) && !freezes(outline, place);
  const isRunning = (entry: Entry): boolean => plan.running.has(entry);
  const tables = new Map<string, Address>();
  const open = (place: Place | undefined): void => {
    const own = place && outline.places.get(place.path);
    const found = own && !plan.remade.has(own) && instance.valueOf(own);
    if (found && found.tag === Tag.Table && instance.mayWrite(own, found))
      tables.set(own.path, found.object);
  };
  for (const place of [...plan.remade, ...plan.cleared]) open(place.parent);
  for (const place of outline.places.values()) {
    const { writers, definition } = place;
    const isWritten = writers.some(isRunning) || definition?.wrappers.some(isRunning);
    if (isWritten || ((definition?.table || definition?.alias) && isThawed(place))) open(place);
  }

  const frozen: Address[] = [];
  for (const [path, table] of tables) {
    if (!instance.isFrozen(table)) continue;
    core.setFrozen(table, 0);
    stack.push(Tag.Table, table);
    if (!isThawed(outline.places.get(path)!)) frozen.push(table);
  }
  const setIf = (isNil: boolean, place: Place, value: Address): void => {
    const table = place.parent && tables.get(place.parent.path);
    const key = table && instance.keyOf(place);
    if (key && (heap.tagOf(core.findSlot(table, key)) === Tag.Nil) === isNil)
      core.rawSet(table, key, value);
  };
  for (const place of plan.cleared) setIf(false, place, ADDRESS_OF.ABSENT);
  // A constructor's new item gets its field now, so that no `__newindex` hears of it.
  stack.push(Tag.False);
  for (const entry of plan.running)
    if (isDefinition(entry) && entry.owner) setIf(true, entry.place, stack.at(stack.size));
  return frozen;
}

function freezes({ places }: Outline, { path }: Place): boolean {
  const wrappers = places.get(path)?.definition?.wrappers ?? [];
  return wrappers.some(({ call }) => calleeName(call) === "freeze");
}
