// A hash part is a row of nodes, in which the keys that share a home are linked in a ring: the one that
// is at home, and its guests. This file has the layout and lookup; `placement.ts` adds keys.
//
// The hashes are known, so a script can make a ring as long as it likes, and every walk round one
// watches the clock.

import { allocate } from "../gc/allocator";
import { ceilLog2, clearGranulesInline, copyBytes } from "../bytes";
import { afterSearch, MANY_ITEMS } from "../clock";
import { runtimeError } from "../errors";
import { hashKey, hashNumber } from "./key-hashes";
import { MAX_TABLE_BITS } from "../../abi/limits";
import { HeapObject } from "./object";
import { LuauString } from "./string";
import { KEY_TAG_BITS, KEY_TAG_MASK, Tag } from "../../abi/tags";
import { ABSENT, Value } from "./value";

/** In the link of a key that is at home and has guests. */
export const HAS_GUESTS = 1 << KEY_TAG_BITS;
/** Distances are multiples of a node's size, which leaves the link's low bits free. */
const DISTANCE_MASK = ~(HAS_GUESTS | KEY_TAG_MASK);

/** A value, then its key. The key is laid out as a value with the ring's link beside its tag. */
@unmanaged
export class Node {
  payload: u64;
  tagWord: u64;
  keyPayload: u64;
  /** The key's tag and `HAS_GUESTS`, plus the distance in bytes to the next node of the ring. */
  link: i32;
  keyZ: u32;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline get value(): Value {
    return changetype<Value>(this);
  }
  @inline get keyTag(): Tag {
    return this.link & KEY_TAG_MASK;
  }
  @inline get keyObject(): HeapObject {
    return changetype<HeapObject>(usize(this.keyPayload));
  }
  /** A node that is alone, or unused, is its own next. */
  @inline get next(): Node {
    return changetype<Node>(this.address + usize(this.link & DISTANCE_MASK));
  }
  @inline get hasGuests(): bool {
    return (this.link & HAS_GUESTS) != 0;
  }
  @inline get isGuest(): bool {
    return !this.hasGuests && this.next != this;
  }

  /** `lowBits` are the key's tag and `HAS_GUESTS`. */
  @inline setLink(next: Node, lowBits: i32): void {
    this.link = i32(next.address - this.address) | lowBits;
  }
  @inline setKeyTag(tag: Tag): void {
    this.link = (this.link & ~KEY_TAG_MASK) | tag;
  }
  @inline copyKeyTo(target: Value): void {
    target.payload = this.keyPayload;
    target.tagWord = (u64(this.keyZ) << 32) | u64(this.keyTag);
  }
}

/** A block of nodes, a power of two of them. */
@unmanaged
export class HashPart {
  mask: u32;
  /** Spares are sought downwards, and there is none from here up. */
  searched: i32;
  /** Zero for `EMPTY_HASH`, which has one node to look at but none to fill. */
  size: i32;
  padding: u32;

  @inline get address(): usize {
    return changetype<usize>(this);
  }
  @inline nodeAt(index: u32): Node {
    return changetype<Node>(this.address + offsetof<HashPart>() + usize(index) * offsetof<Node>());
  }
  @inline home(hash: u32): Node {
    return this.nodeAt(hash & this.mask);
  }
}

export const EMPTY_HASH = changetype<HashPart>(
  memory.data(offsetof<HashPart>() + offsetof<Node>(), 16),
);

/** @inline */
function byteSize(nodes: i32): usize {
  return offsetof<HashPart>() + usize(nodes) * offsetof<Node>();
}

/** The size of the hash part that holds `count` keys. */
export function hashSizeFor(count: i32): i32 {
  if (count > 1 << MAX_TABLE_BITS) runtimeError("table overflow");
  return count <= 0 ? 0 : 1 << ceilLog2(count);
}

export function newHashPart(count: i32): HashPart {
  const size = hashSizeFor(count);
  return size == 0 ? EMPTY_HASH : allocateHashPart(size);
}

/** @inline */
export function allocateHashPart(size: i32): HashPart {
  const hash = changetype<HashPart>(allocate(byteSize(size)));
  clearGranulesInline(hash.address, byteSize(size));
  hash.mask = u32(size - 1);
  hash.searched = size;
  hash.size = size;
  return hash;
}

export function copyHashPart(source: HashPart): HashPart {
  if (source == EMPTY_HASH) return source;
  const copy = allocate(byteSize(source.size));
  copyBytes(copy, source.address, byteSize(source.size));
  return changetype<HashPart>(copy);
}

/**
 * The node after `node` among those that may hold a key whose home is `home`; after the last, `home`.
 * @inline
 */
export function nextCandidate(home: Node, node: Node): Node {
  return home.hasGuests ? node.next : home;
}

/** @inline */
export function findStringKey(hash: HashPart, key: LuauString): Value {
  const home = hash.home(key.hash);
  let node = home;
  let hops = 0;
  for (; !holdsString(node, key); hops++) {
    node = nextCandidate(home, node);
    if (node == home) return afterSearch<Value>(hops, ABSENT);
  }
  return afterSearch<Value>(hops, node.value);
}

/** For the collector, which cannot be stopped: it takes a key far round a ring to be absent. */
export function findNearStringKey(hash: HashPart, key: LuauString): Value {
  const home = hash.home(key.hash);
  let node = home;
  for (let hops = 0; !holdsString(node, key); hops++) {
    node = nextCandidate(home, node);
    if (node == home || hops == MANY_ITEMS) return ABSENT;
  }
  return node.value;
}

/** @inline */
function holdsString(node: Node, key: LuauString): bool {
  return node.keyObject == key && node.keyTag == Tag.String;
}

export function findNumberKey(hash: HashPart, key: f64): Value {
  return searchNumberKey(hash, key);
}

/** @inline */
export function searchNumberKey(hash: HashPart, key: f64): Value {
  return searchNumberRing(hash.home(hashNumber(reinterpret<u64>(key))), key);
}

/** @inline */
export function searchNumberRing(home: Node, key: f64): Value {
  let node = home;
  let hops = 0;
  for (; reinterpret<f64>(node.keyPayload) != key || node.keyTag != Tag.Number; hops++) {
    node = nextCandidate(home, node);
    if (node == home) return afterSearch<Value>(hops, ABSENT);
  }
  return afterSearch<Value>(hops, node.value);
}

/** For a key that is collectable, and so equal only to itself. */
export function findObjectKey(hash: HashPart, key: HeapObject): Value {
  return searchObjectKey(hash, key);
}

/** @inline */
export function searchObjectKey(hash: HashPart, key: HeapObject): Value {
  const home = hash.home(key.hash);
  let node = home;
  let hops = 0;
  for (; node.keyObject != key || node.keyTag != i32(key.kind); hops++) {
    node = nextCandidate(home, node);
    if (node == home) return afterSearch<Value>(hops, ABSENT);
  }
  return afterSearch<Value>(hops, node.value);
}

export function findKey(hash: HashPart, key: Value): Value {
  const tag = key.tag;
  if (tag == Tag.Number) return findNumberKey(hash, key.number);
  if (tag == Tag.Nil) return ABSENT;
  const home = hash.home(hashKey(tag, key.payload, u32(key.tagWord >> 32)));
  let node = home;
  let hops = 0;
  for (; ; hops++) {
    if (node.keyTag == tag) {
      if (tag == Tag.Vector ? holdsVector(node, key) : node.keyPayload == key.payload) break;
    }
    node = nextCandidate(home, node);
    if (node == home) return afterSearch<Value>(hops, ABSENT);
  }
  return afterSearch<Value>(hops, node.value);
}

function holdsVector(node: Node, key: Value): bool {
  const held = changetype<Value>(node.address + offsetof<Node>("keyPayload"));
  return held.x == key.x && held.y == key.y && held.z == key.z;
}
