// A chained scatter table whose chains run through its own nodes. Where a key lands decides the
// order of traversal, so the hash functions and the choice of free node are upstream's. A script
// can therefore make a chain as long as it likes, and every walk along one watches the clock.

import { allocate, allocateCleared } from "../gc/allocator";
import { ceilLog2, copyBytes } from "../bytes";
import { afterSearch, MANY_ITEMS, watchItems } from "../clock";
import { runtimeError } from "../errors";
import { nodeBarrier } from "../gc/large-tables";
import { MAX_TABLE_BITS } from "../../abi/limits";
import { HeapObject } from "./object";
import { LuauString } from "./string";
import { KEY_TAG_BITS, KEY_TAG_MASK, Tag } from "../../abi/tags";
import { ABSENT, Value } from "./value";

/** A value, then its key. The key is laid out as a value with the chain's link beside its tag. */
@unmanaged
export class Node {
  payload: u64;
  tagWord: u64;
  keyPayload: u64;
  /** The key's tag; above it, the signed distance in nodes to the next of the chain, or zero. */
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
  /** The next node of the chain, or this one at its end. */
  @inline get next(): Node {
    return changetype<Node>(this.address + usize(this.link >> KEY_TAG_BITS) * offsetof<Node>());
  }
  @inline get isLast(): bool {
    return this.link >> KEY_TAG_BITS == 0;
  }

  @inline linkTo(next: Node): void {
    const distance = i32(next.address - this.address) >> ctz(i32(offsetof<Node>()));
    this.link = (distance << KEY_TAG_BITS) | this.keyTag;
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
  /** The search for a free node goes downwards and has passed all the nodes from here up. */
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
  if (size == 0) return EMPTY_HASH;
  const hash = changetype<HashPart>(allocateCleared(byteSize(size)));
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
function hashNumber(bits: u64): u32 {
  return mixHalves(u32(bits), u32(bits >> 32) & 0x7fffffff);
}

function hashComponent(bits: u32, prime: u32): u32 {
  return bits << 1 == 0 ? 0 : (bits ^ (bits >> 17)) * prime;
}

/** @inline */
function hashKey(tag: Tag, payload: u64, z: u32): u32 {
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

/** @inline */
function homeOfKey(hash: HashPart, key: Value): Node {
  return hash.home(hashKey(key.tag, key.payload, u32(key.tagWord >> 32)));
}

/** @inline */
export function findStringKey(hash: HashPart, key: LuauString): Value {
  let node = hash.home(key.hash);
  let hops = 0;
  for (; !holdsString(node, key); hops++) {
    if (node.isLast) return afterSearch<Value>(hops, ABSENT);
    node = node.next;
  }
  return afterSearch<Value>(hops, node.value);
}

/** For the collector, which cannot be stopped: it takes a key far down a chain to be absent. */
export function findNearStringKey(hash: HashPart, key: LuauString): Value {
  let node = hash.home(key.hash);
  for (let hops = 0; !holdsString(node, key); hops++) {
    if (node.isLast || hops == MANY_ITEMS) return ABSENT;
    node = node.next;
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
  let node = hash.home(hashNumber(reinterpret<u64>(key)));
  let hops = 0;
  for (; reinterpret<f64>(node.keyPayload) != key || node.keyTag != Tag.Number; hops++) {
    if (node.isLast) return afterSearch<Value>(hops, ABSENT);
    node = node.next;
  }
  return afterSearch<Value>(hops, node.value);
}

export function findKey(hash: HashPart, key: Value): Value {
  const tag = key.tag;
  if (tag == Tag.Number) return findNumberKey(hash, key.number);
  if (tag == Tag.Nil) return ABSENT;
  let node = homeOfKey(hash, key);
  let hops = 0;
  for (; ; hops++) {
    if (node.keyTag == tag) {
      if (tag == Tag.Vector ? holdsVector(node, key) : node.keyPayload == key.payload) break;
    }
    if (node.isLast) return afterSearch<Value>(hops, ABSENT);
    node = node.next;
  }
  return afterSearch<Value>(hops, node.value);
}

function holdsVector(node: Node, key: Value): bool {
  const held = changetype<Value>(node.address + offsetof<Node>("keyPayload"));
  return held.x == key.x && held.y == key.y && held.z == key.z;
}

/**
 * Adds a key that is not there, and returns its slot, which holds nil; or null if there is no room.
 *
 * A key always gets its home node unless the key there is at home too, so a chain holds only keys
 * of one home.
 */
export function addKey(hash: HashPart, key: Value): Value | null {
  let node = homeOfKey(hash, key);
  if (!node.value.isNil || hash == EMPTY_HASH) {
    const spare = takeFreeNode(hash);
    if (!spare) return null;
    const occupantHome = hash.home(hashKey(node.keyTag, node.keyPayload, node.keyZ));
    if (occupantHome == node) {
      if (!node.isLast) spare.linkTo(node.next);
      node.linkTo(spare);
      node = spare;
    } else {
      evict(node, occupantHome, spare);
      nodeBarrier(hash, spare);
    }
  }
  node.keyPayload = key.payload;
  node.keyZ = u32(key.tagWord >> 32);
  node.setKeyTag(key.tag);
  return node.value;
}

/** @inline */
function takeFreeNode(hash: HashPart): Node | null {
  while (hash.searched > 0) {
    const node = hash.nodeAt(u32(--hash.searched));
    if (node.keyTag == Tag.Nil) return node;
  }
  return null;
}

/**
 * Moves the entry in `node`, a member of the chain that starts at `head`, to `spare`.
 * @inline
 */
function evict(node: Node, head: Node, spare: Node): void {
  let previous = head;
  let hops = 0;
  for (; previous.next != node; hops++) previous = previous.next;
  watchItems(hops);
  previous.linkTo(spare);

  spare.value.set(node.value);
  spare.keyPayload = node.keyPayload;
  spare.keyZ = node.keyZ;
  spare.link = node.keyTag;
  if (!node.isLast) spare.linkTo(node.next);
  node.link = Tag.Nil;
  node.value.setNil();
}
