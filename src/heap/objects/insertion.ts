// The common ways for a dictionary to get a key, which hash it once and walk its ring once. They give up on
// whatever involves the array part or a dead key, which is for `table-growth.ts`.

import { Tag } from "../../abi/tags";
import { afterSearch, MANY_ITEMS } from "../clock";
import { barrier, blockBarrier } from "../gc/marking";
import { allocateHashPart, EMPTY_HASH, nextCandidate, Node, searchNumberRing } from "./hash-part";
import { hashNumber } from "./key-hashes";
import { addAllNodesOf, addKey, indexIn, seatAt } from "./placement";
import { Table, toIndex } from "./table";
import { ABSENT, Value } from "./value";

/**
 * The key's slot in a dictionary, which holds nil if the key is new; or null.
 * @inline
 */
export function tryClaimSlot(table: Table, key: Value): Value | null {
  const hash = table.hashPart;
  let home: Node;
  let index = 0;
  if (key.isNumber) {
    index = toIndex(key.number);
    if (table.hasElement(index)) return table.element(index);
    home = hash.home(hashNumber(key.payload));
    const slot = searchNumberRing(home, key.number);
    if (slot != ABSENT) return slot;
    if (index == table.arraySize + 1 || isNaN(key.number)) return null;
  } else {
    if (!key.isCollectable || key.object.hash == 0) return null;
    home = hash.home(key.object.hash);
    let node = home;
    let hops = 0;
    do {
      if (node.keyTag == Tag.DeadKey) return null;
      if (node.keyObject == key.object && node.keyTag == key.tag)
        return afterSearch<Value>(hops, node.value);
      node = nextCandidate(home, node);
      hops++;
    } while (node != home);
    afterSearch<i32>(hops, 0);
    barrier(table, key.object);
  }
  const node = hash != EMPTY_HASH ? seatAt(hash, home, key.tag, key.payload, 0) : null;
  if (node) return node.value;
  return tryToDoubleHash(table, index) ? addKey(table.hashPart, key) : null;
}

/**
 * The common way for a map to grow: every node is in use, and its keys are too sparse for an array part. The
 * new key's `index` is zero if it is no integer.
 */
export function tryToDoubleHash(table: Table, index: i32): bool {
  const old = table.hashPart;
  const size = old.size;
  if (table.arraySize != 0 || size >= MANY_ITEMS) return false;
  // An array part has to be over half full. So it ends within `reach`, and has more keys than the gap at its start.
  const reach = u32(2 * (size + 1));
  let gap = u32(index - 1);
  let keysInReach = u32(gap < reach);
  for (let position = 0; position < size; position++) {
    const node = old.nodeAt(position);
    if (node.value.isNil) return false;
    if (node.keyTag != Tag.Number) continue;
    const before = u32(indexIn(node) - 1);
    gap = min(gap, before);
    keysInReach += u32(before < reach);
  }
  if (keysInReach > gap) return false;
  const hash = allocateHashPart(max(2 * size, 1));
  addAllNodesOf(hash, old);
  table.storage = hash.address;
  blockBarrier(table, hash.address);
  return true;
}
