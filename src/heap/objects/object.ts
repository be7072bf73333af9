import { allocate } from "../gc/allocator";
import { vm } from "../state";
import { Table } from "./table";
import { Tag } from "../../abi/tags";

/** The header of everything that the collector traces. Its colour starts as zero: not marked. */
@unmanaged
export class HeapObject {
  kind: u8;
  /** `vm.black` once marked in the current cycle, unless it is a string. See also `weak-clearing.ts`. */
  color: u8;
  /** The meaning of these two bytes is the subclass's. */
  flags: u8;
  count: u8;
  /** Set when the object first becomes a key. Until then it is zero, and any lookup rightly misses. */
  hash: u32;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
}

/** A table or a record. */
@unmanaged
export class Aggregate extends HeapObject {
  metatable: Table | null;
}

/**
 * Only the header is initialised.
 * @inline
 */
export function newObject<T>(kind: Tag, size: usize): T {
  const address = allocate(size);
  store<u64>(address, u64(kind));
  return changetype<T>(address);
}

/**
 * A number that stands for the object's identity. It comes from a counter, never from the address,
 * so that traversal order is the same on every tier and host.
 */
export function identityHash(object: HeapObject): u32 {
  while (object.hash == 0) {
    // An odd multiplier and a shift are both reversible, so no two objects get the same number.
    const spread: u32 = ++vm.identityCount * 0x9e3779b1;
    object.hash = spread ^ (spread >> 16);
  }
  return object.hash;
}
