// Gives a new key the node that `docs/observable-behaviour.md` specifies. The links are our own affair:
// a node's link says whether its key is a guest, and a ring leads back to any of its nodes, so no key but
// the new one is ever hashed.

import { KEY_TAG_MASK, Tag } from "../../abi/tags";
import { watchItems } from "../clock";
import { nodeBarrier } from "../gc/large-tables";
import { vm } from "../state";
import { EMPTY_HASH, HAS_GUESTS, HashPart, Node } from "./hash-part";
import { hashKey } from "./key-hashes";
import { toIndex } from "./table";
import { Value } from "./value";

/** Adds a key that is not there, and returns its slot, which holds nil; or null if there is no room. */
export function addKey(hash: HashPart, key: Value): Value | null {
  return placeKey(hash, key);
}

/**
 * `addKey` without the call.
 * @inline
 */
export function placeKey(hash: HashPart, key: Value): Value | null {
  if (hash == EMPTY_HASH) return null;
  return changetype<Value | null>(seat(hash, key.tag, key.payload, u32(key.tagWord >> 32)));
}

/**
 * Adds the entries of `source`, from last to first, to a hash part that has room for them. It leaves
 * out the keys from 1 to `arraySize`, and returns how many those were. Optional work stops short when
 * time runs out.
 */
export function addEntriesOf(
  hash: HashPart,
  source: HashPart,
  arraySize: i32,
  isOptional: bool,
): i32 {
  let leftOut = 0;
  for (let position = source.size - 1; position >= 0; position--) {
    const node = source.nodeAt(position);
    if (node.value.isNil) continue;
    if (isOptional && vm.isAborting) break;
    if (arraySize > 0 && u32(indexIn(node) - 1) < u32(arraySize)) leftOut++;
    else seat(hash, node.keyTag, node.keyPayload, node.keyZ)!.value.set(node.value);
  }
  return leftOut;
}

/**
 * The same for a source that has a value in every node, and no key for the array part.
 * @inline
 */
export function addAllNodesOf(hash: HashPart, source: HashPart): void {
  for (let position = source.size - 1; position >= 0; position--) {
    const node = source.nodeAt(position);
    seat(hash, node.keyTag, node.keyPayload, node.keyZ)!.value.set(node.value);
  }
}

/**
 * The node's key as an integer, or zero.
 * @inline
 */
export function indexIn(node: Node): i32 {
  return node.keyTag == Tag.Number ? toIndex(reinterpret<f64>(node.keyPayload)) : 0;
}

/** @inline */
function seat(hash: HashPart, tag: Tag, payload: u64, z: u32): Node | null {
  return seatAt(hash, hash.home(hashKey(tag, payload, z)), tag, payload, z);
}

/** @inline */
export function seatAt(hash: HashPart, home: Node, tag: Tag, payload: u64, z: u32): Node | null {
  let node = home;
  if (!home.value.isNil && !findSpare(hash)) return null;
  if (home.isGuest) sendAway(hash, home);
  else if (!home.value.isNil) node = admitGuest(home, takeSpare(hash));
  node.keyPayload = payload;
  node.keyZ = z;
  node.setKeyTag(tag);
  return node;
}

/**
 * Moves `searched` down until a spare is just below it. Returns false if none is left.
 * @inline
 */
function findSpare(hash: HashPart): bool {
  let searched = hash.searched;
  while (searched > 0 && hash.nodeAt(searched - 1).keyTag != Tag.Nil) searched--;
  hash.searched = searched;
  return searched > 0;
}

/** @inline */
function takeSpare(hash: HashPart): Node {
  return hash.nodeAt(--hash.searched);
}

/** @inline */
export function admitGuest(home: Node, guest: Node): Node {
  guest.setLink(home.next, Tag.Nil);
  home.setLink(guest, home.keyTag | HAS_GUESTS);
  return guest;
}

/**
 * Takes a guest's node out of its ring. The spare stands in for it, unless it has no value to keep.
 * @inline
 */
function sendAway(hash: HashPart, guest: Node): void {
  const previous = nodeBefore(guest);
  let successor = guest.next;
  if (!guest.value.isNil) {
    const spare = takeSpare(hash);
    spare.value.set(guest.value);
    spare.keyPayload = guest.keyPayload;
    spare.keyZ = guest.keyZ;
    spare.setLink(successor, guest.keyTag);
    nodeBarrier(hash, spare);
    guest.value.setNil();
    successor = spare;
  }
  const keptBits = successor == previous ? KEY_TAG_MASK : KEY_TAG_MASK | HAS_GUESTS;
  previous.setLink(successor, previous.link & keptBits);
  guest.link = Tag.Nil;
}

/** @inline */
function nodeBefore(member: Node): Node {
  let node = member.next;
  let hops = 0;
  for (; node.next != member; hops++) node = node.next;
  watchItems(hops);
  return node;
}
