// The hashes of a table's keys. They decide the order of traversal, so their values are upstream's.

import { Tag } from "../../abi/tags";
import { HeapObject } from "./object";

/** @inline */
function mixHalves(low: u32, high: u32): u32 {
  const multiplier: u32 = 0x5bd1e995;
  low = (low ^ (high >> 18)) * multiplier;
  high = (high ^ (low >> 22)) * multiplier;
  low = (low ^ (high >> 17)) * multiplier;
  return (high ^ (low >> 19)) * multiplier;
}

/**
 * The sign is left out so that both zeros hash alike.
 * @inline
 */
export function hashNumber(bits: u64): u32 {
  return mixHalves(u32(bits), u32(bits >> 32) & 0x7fffffff);
}

function hashComponent(bits: u32, prime: u32): u32 {
  return bits << 1 == 0 ? 0 : (bits ^ (bits >> 17)) * prime;
}

/** @inline */
export function hashKey(tag: Tag, payload: u64, z: u32): u32 {
  if (tag >= Tag.String) return changetype<HeapObject>(usize(payload)).hash;
  return tag == Tag.Number ? hashNumber(payload) : hashRareKey(tag, payload, z);
}

function hashRareKey(tag: Tag, payload: u64, z: u32): u32 {
  if (tag == Tag.Integer) return mixHalves(u32(payload), u32(payload >> 32));
  if (tag != Tag.Vector) return u32(tag == Tag.True);
  return (
    hashComponent(u32(payload), 73856093) ^
    hashComponent(u32(payload >> 32), 19349663) ^
    hashComponent(z, 83492791)
  );
}
