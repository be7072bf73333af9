// A key whose value is nil keeps its node, but must not keep its object alive, so the collector leaves
// only a trace of it there. Set again, the key takes the same node as if the collector had not come by.
// Otherwise the order of traversal would depend on when it did, which differs between the tiers.

import { afterSearch } from "../clock";
import { HashPart, nextCandidate, Node } from "../objects/hash-part";
import { HeapObject } from "../objects/object";
import { hashAsKey, LuauString } from "../objects/string";
import { Tag } from "../../abi/tags";
import { Value } from "../objects/value";

/** One long string may be a key of any number of tables, so only its end is read. */
const TRACED_BYTES = 256;
const TRACE_MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/**
 * With the object's `hash`, this tells it from any other. It is odd or zero, and so no address. Saves have it, so
 * it stays as `docs/save-format.md` says.
 */
export function traceOf(key: HeapObject): u64 {
  if (key.kind != Tag.String) return 0;
  const string = changetype<LuauString>(key);
  const end = string.bytes + usize(string.length);
  let state: u64 = 0;
  for (let at = end - usize(min(string.length, TRACED_BYTES)); at < end; at += sizeof<u64>()) {
    // The last word is read from further back, where the string has its header if nothing else.
    const start = min(at, end - sizeof<u64>());
    state = (rotl<u64>(state, 32) ^ (load<u64>(start) >> (8 * u64(at - start)))) * TRACE_MULTIPLIER;
  }
  return ((state >> 32) << 32) | u64(2 * u32(string.length) + 1);
}

export function killKey(node: Node): void {
  leaveTrace(node, node.keyObject.hash, traceOf(node.keyObject));
}

/**
 * For a key that is no string, and need not be read again.
 * @inline
 */
export function killIdentityKey(node: Node, hash: u32): void {
  leaveTrace(node, hash, 0);
}

/** @inline */
function leaveTrace(node: Node, hash: u32, trace: u64): void {
  node.keyZ = hash;
  node.keyPayload = trace;
  node.setKeyTag(Tag.DeadKey);
}

export function findDeadKey(nodes: HashPart, key: HeapObject): Node | null {
  if (key.kind == Tag.String) hashAsKey(changetype<LuauString>(key));
  return searchDeadKey(nodes, key);
}

/** @inline */
function searchDeadKey(nodes: HashPart, key: HeapObject): Node | null {
  const home = nodes.home(key.hash);
  let node = home;
  let hops = 0;
  for (; !isTraceOf(node, key); hops++) {
    node = nextCandidate(home, node);
    if (node == home) return afterSearch<Node | null>(hops, null);
  }
  return afterSearch<Node | null>(hops, node);
}

/** @inline */
function isTraceOf(node: Node, key: HeapObject): bool {
  return node.keyTag == Tag.DeadKey && node.keyZ == key.hash && node.keyPayload == traceOf(key);
}

/**
 * The slot, which holds nil, of a collectable key that was dead. The key has its hash.
 * @inline
 */
export function reviveKey(nodes: HashPart, key: Value): Value | null {
  const node = searchDeadKey(nodes, key.object);
  if (!node) return null;
  node.keyPayload = key.payload;
  node.keyZ = 0;
  node.setKeyTag(key.tag);
  return node.value;
}
