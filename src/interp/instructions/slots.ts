// What every instruction that reads or writes a table ends in, once it has found the slot.

import { SeenAccess } from "../../abi/feedback";
import { Metamethod, Tag } from "../../abi/tags";
import { barrier } from "../../heap/gc/marking";
import { Instruction } from "../../heap/objects/instruction";
import { Aggregate } from "../../heap/objects/object";
import { Table } from "../../heap/objects/table";
import { Value } from "../../heap/objects/value";
import { at, note } from "./operands";

/**
 * Copies the slot to register A, unless it holds nil and a metatable may have more to say. This is for
 * an instruction that has noted `SeenAccess.Nil`.
 * @inline
 */
export function tryReadOptional(pc: Instruction, base: Value, table: Table, slot: Value): bool {
  if (i32(slot.isNil) & i32(table.metatable != null)) return false;
  at(base, pc.a).set(slot);
  return true;
}

/**
 * The write that has nothing to note and needs no barrier: of a value that is no object, over one that is
 * not nil.
 * @inline
 */
export function tryOverwritePlainly(slot: Value, value: Value): bool {
  const tagWord = value.tagWord;
  if (i32(tagWord) >= Tag.String || slot.isNil) return false;
  slot.payload = value.payload;
  slot.tagWord = tagWord;
  return true;
}

/** @inline */
export function hasWrittenPlainly(pc: Instruction): bool {
  return (pc.seen & (SeenAccess.Nil | SeenAccess.Object)) == 0;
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
