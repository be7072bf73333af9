// What every instruction that reads or writes a table ends in, once it has found the slot.

import { SeenAccess } from "../abi/feedback";
import { Metamethod, Tag } from "../abi/tags";
import { barrier } from "../heap/gc/marking";
import { Instruction } from "../heap/objects/instruction";
import { Aggregate } from "../heap/objects/object";
import { Table } from "../heap/objects/table";
import { Value } from "../heap/objects/value";
import { at, note } from "./operands";

/**
 * Copies the slot to register A, unless it holds nil and a metatable may have more to say.
 * @inline
 */
export function tryRead(pc: Instruction, base: Value, table: Table, slot: Value): bool {
  if (at(base, pc.a).setUnlessNil(slot)) return true;
  if (table.metatable) return false;
  note(pc, SeenAccess.Nil);
  at(base, pc.a).setNil();
  return true;
}

/** @inline */
export function tryOverwrite(pc: Instruction, table: Table, slot: Value, value: Value): bool {
  if (slot.isNil) {
    if (mayInterceptWrites(table)) return false;
    note(pc, SeenAccess.Nil);
  }
  write(pc, table, slot, value);
  return true;
}

/** @inline */
export function mayInterceptWrites(table: Table): bool {
  const metatable = table.metatable;
  return metatable != null && metatable.shape.mayHave(Metamethod.NewIndex);
}

/** @inline */
export function write(pc: Instruction, owner: Aggregate, slot: Value, value: Value): void {
  const tagWord = value.tagWord;
  slot.payload = value.payload;
  slot.tagWord = tagWord;
  if (i32(tagWord) < Tag.String) return;
  note(pc, SeenAccess.Object);
  barrier(owner, value.object);
}
