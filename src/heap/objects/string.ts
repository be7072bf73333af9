// Every string is interned, so equal strings are one object. The table is open-addressed and keeps
// each hash beside its string, so a miss touches no string at all.
//
// No entry is ever more than `MAX_PROBES` from its home. Strings that would be have been chosen to
// collide, and make the table change to a hash with a random key.

import { areBytesEqual, compareBytes, copyBytes } from "../bytes";
import { watchBytes, watchOperator } from "../clock";
import { raiseOutOfMemory } from "../errors";
import { randomKey } from "../host";
import { GRANULE, MAX_STRING_LENGTH } from "../../abi/limits";
import { isBlockMarked, markBlock } from "../gc/mark-bits";
import { HeapObject, newObject } from "./object";
import { canTakeSpan, PAGE_SIZE, releaseSpan, takeSpan } from "../gc/pages";
import { isBeyondCaches, prefetchMarkBit } from "../gc/prefetching";
import { loadShortText, SHORT_TEXT } from "../short-text";
import { Phase, vm } from "../state";
import { contentHash, keyedHash, shortHash } from "./string-hashes";
import { Tag } from "../../abi/tags";

/**
 * `count` is one more than the `Metamethod` that the string names, or zero. `flags` belong to the cache
 * of compiled patterns.
 */
@unmanaged
export class LuauString extends HeapObject {
  length: i32;

  /** The address of the bytes. A zero byte follows them. */
  @inline get bytes(): usize {
    return this.address + offsetof<LuauString>();
  }

  @inline byteAt(index: i32): i32 {
    return i32(load<u8>(this.bytes + usize(index)));
  }
}

@unmanaged
class Entry {
  hash: u32;
  string: LuauString | null;
}

const MIN_ENTRIES = u32(PAGE_SIZE / 2 / offsetof<Entry>());
/** By chance, a table that is half full has a run this long at one entry in 10²¹. */
const MAX_PROBES: u32 = 256;
/** What comparing the bytes of another string with the same hash counts for. */
const PROBES_PER_COMPARISON: u32 = 32;

/** The strings of one byte, made on first use and never collected. */
export const BYTE_STRINGS = memory.data(256 * sizeof<usize>(), 16);

/**
 * Gives a string that becomes a key its `hash`. This is upstream's function, because it decides the
 * order of traversal. It is slow, and gives many strings of digits one hash, so interning has its own.
 */
export function hashAsKey(string: LuauString): void {
  if (string.hash != 0) return;
  // Zero may be its true hash, which is then worked out every time.
  watchBytes(string.length);
  string.hash = orderHash(string.bytes, string.length);
}

function orderHash(bytes: usize, length: i32): u32 {
  let hash = u32(length);
  let first: u32 = 0;
  let second: u32 = 0;
  for (; length >= 32; length -= 12, bytes += 12) {
    hash += load<u32>(bytes, 8);
    first = ((first + load<u32>(bytes)) ^ hash) - rotr<u32>(hash, 14);
    second = ((second + load<u32>(bytes, 4)) ^ first) - rotr<u32>(first, 11);
    hash = (hash ^ second) - rotr<u32>(second, 25);
  }
  for (let at = bytes + usize(length); at > bytes;) {
    hash ^= (hash << 5) + (hash >> 2) + u32(load<u8>(--at));
  }
  return hash;
}

/** @inline */
function entryAt(index: u32): Entry {
  return changetype<Entry>(vm.strings + usize(index) * offsetof<Entry>());
}

/** @inline */
function homeOf(hash: u32): u32 {
  return hash >> clz(vm.stringMask);
}

export function intern(bytes: usize, length: i32): LuauString {
  if (length < SHORT_TEXT) return findOrAddShort(loadShortText(bytes, length), length);
  return internAny(bytes, length);
}

export function internShort(text: v128, length: i32): LuauString {
  return findOrAddShort(text, length);
}

const SHORT_BYTES = memory.data(SHORT_TEXT, 16);

/** @inline */
function findOrAddShort(text: v128, length: i32): LuauString {
  const hash = shortHash(text, length);
  let index = homeOf(hash);
  let probes: u32 = 0;
  for (; entryAt(index).string; index = (index + 1) & vm.stringMask) {
    probes++;
    if (entryAt(index).hash != hash) continue;
    const found = entryAt(index).string!;
    if (
      found.length == length &&
      !v128.any_true(v128.xor(loadShortText(found.bytes, length), text))
    )
      return keptAlive(found);
    probes += PROBES_PER_COMPARISON;
  }
  if (probes > MAX_PROBES || isTableFull() || vm.stringKey != 0) {
    v128.store(SHORT_BYTES, text);
    return internAny(SHORT_BYTES, length);
  }
  const created = addString(index, hash, length);
  // Its cell is one granule, with a word left after the header, or else has room for the whole vector.
  if (length < i32(GRANULE - offsetof<LuauString>()))
    store<i32>(created.bytes, i32x4.extract_lane(text, 0));
  else v128.store(created.bytes, text);
  return created;
}

function internAny(bytes: usize, length: i32): LuauString {
  watchBytes(length);
  const hash =
    vm.stringKey == 0 ? contentHash(bytes, length) : keyedHash(bytes, length, vm.stringKey);
  let index = homeOf(hash);
  let probes: u32 = 0;
  for (; entryAt(index).string; index = (index + 1) & vm.stringMask) {
    probes++;
    if (entryAt(index).hash != hash) continue;
    const found = entryAt(index).string!;
    if (found.length == length && areBytesEqual(found.bytes, bytes, usize(length))) {
      return keptAlive(found);
    }
    probes += PROBES_PER_COMPARISON;
  }
  if (probes > MAX_PROBES) {
    resizeStringTable(vm.stringMask + 1, true);
    return internAny(bytes, length);
  }

  if (length > MAX_STRING_LENGTH) raiseOutOfMemory();
  // First, so that a table that cannot grow does not fill up.
  if (isTableFull()) {
    resizeStringTable((vm.stringMask + 1) * 2);
    return internAny(bytes, length);
  }
  const created = addString(index, hash, length);
  copyBytes(created.bytes, bytes, usize(length));
  store<u8>(created.bytes + usize(length), 0);
  return created;
}

/** @inline */
function isTableFull(): bool {
  return vm.stringCount >= vm.stringMask >> 1;
}

/**
 * Its bytes are the caller's to write.
 * @inline
 */
function addString(index: u32, hash: u32, length: i32): LuauString {
  const created = newObject<LuauString>(Tag.String, offsetof<LuauString>() + usize(length) + 1);
  created.length = length;
  // It lies in a page that this cycle will not sweep, but the table's sweep goes by marks.
  if (vm.phase == Phase.SweepingStrings) markBlock(created.address);

  entryAt(index).hash = hash;
  entryAt(index).string = created;
  vm.stringCount++;
  return created;
}

/**
 * A string found between marking and the table's sweep may be dead, and has to be revived.
 * @inline
 */
function keptAlive(found: LuauString): LuauString {
  if (vm.phase == Phase.SweepingStrings) markBlock(found.address);
  return found;
}

export function byteString(byte: i32): LuauString {
  const slot = BYTE_STRINGS + usize(byte) * sizeof<usize>();
  if (load<usize>(slot) == 0) {
    const source = memory.data(1);
    store<u8>(source, byte);
    store<LuauString>(slot, intern(source, 1));
  }
  return load<LuauString>(slot);
}

/** Negative, zero or positive as `left` sorts before, with or after `right`. */
export function compareStrings(left: LuauString, right: LuauString): i32 {
  // An empty string has its zero byte here.
  if (left.byteAt(0) != right.byteAt(0)) return left.byteAt(0) - right.byteAt(0);
  if (left == right) return 0;
  const common = min(left.length, right.length);
  watchOperator(common);
  const order = compareBytes(left.bytes, right.bytes, usize(common));
  return order != 0 ? order : left.length - right.length;
}

export function initializeStringTable(): void {
  resizeStringTable(MIN_ENTRIES);
}

function resizeStringTable(size: u32, needsNewKey: bool = false): void {
  const old = vm.strings;
  const oldSize: usize = old == 0 ? 0 : usize(vm.stringMask + 1) * offsetof<Entry>();
  vm.strings = takeSpan(usize(size) * offsetof<Entry>());
  vm.stringMask = size - 1;
  if (needsNewKey) changeKey(old, old + oldSize);
  while (!tryToFill(old, old + oldSize)) changeKey(old, old + oldSize);
  if (old != 0) releaseSpan(old, oldSize);
  vm.stringSweepCursor = 0;
}

/** Makes the entries from `start` to `end` the table's, unless one lands too far from its home. */
function tryToFill(start: usize, end: usize): bool {
  memory.fill(vm.strings, 0, usize(vm.stringMask + 1) * offsetof<Entry>());
  for (let at = start; at < end; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    if (!entry.string) continue;
    let index = homeOf(entry.hash);
    for (let probes: u32 = 0; entryAt(index).string; index = (index + 1) & vm.stringMask) {
      if (++probes > MAX_PROBES) return false;
    }
    store<u64>(changetype<usize>(entryAt(index)), load<u64>(at));
  }
  return true;
}

function changeKey(start: usize, end: usize): void {
  vm.stringKey = randomKey() | 1;
  for (let at = start; at < end; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const string = entry.string;
    if (string) entry.hash = keyedHash(string.bytes, string.length, vm.stringKey);
  }
}

/** The sweep takes so many entries at a time, and lists those that are in use. */
const SWEPT_ENTRIES: u32 = 256;
const USED_ENTRIES = memory.data(i32(SWEPT_ENTRIES) * sizeof<usize>(), 16);

/** Drops dead strings from at least `count` entries, to the end of a run. Returns whether all are done. */
export function sweepStrings(count: u32): bool {
  let index = vm.stringSweepCursor;
  const mask = vm.stringMask;
  const end = index + min(count, mask + 1 - index);
  for (let followsHole = 0; index < end || followsHole; index += SWEPT_ENTRIES) {
    followsHole = sweepEntries(changetype<usize>(entryAt(index & mask)), followsHole);
  }
  vm.stringSweepCursor = index;
  return index > mask;
}

/**
 * This reads no string, and branches only for a live one that follows a hole in its run. Returns whether the
 * entry after the last would.
 * @inline
 */
function sweepEntries(first: usize, followsHole: i32): i32 {
  const end = first + usize(SWEPT_ENTRIES) * offsetof<Entry>();
  let top = USED_ENTRIES;
  for (let at = first; at < end; at += offsetof<Entry>()) {
    store<usize>(top, at);
    top += usize(changetype<Entry>(at).string != null) * sizeof<usize>();
  }
  for (let at = isBeyondCaches() ? USED_ENTRIES : top; at < top; at += sizeof<usize>()) {
    prefetchMarkBit(changetype<usize>(load<Entry>(at).string));
  }
  let deadCount = 0;
  let next = first;
  for (let at = USED_ENTRIES; at < top; at += sizeof<usize>()) {
    const entry = load<Entry>(at);
    const string = changetype<usize>(entry.string);
    const isLive = i32(isBlockMarked(string));
    entry.string = changetype<LuauString | null>(string & usize(-isLive));
    deadCount += 1 - isLive;
    followsHole = (followsHole & i32(changetype<usize>(entry) == next)) | (1 - isLive);
    next = changetype<usize>(entry) + offsetof<Entry>();
    if (followsHole & isLive) moveTowardsHome(entry);
  }
  vm.stringCount -= deadCount;
  return followsHole & i32(next == end);
}

/** @inline */
function moveTowardsHome(entry: Entry): void {
  const both = load<u64>(changetype<usize>(entry));
  entry.string = null;
  let index = homeOf(entry.hash);
  while (entryAt(index).string) index = (index + 1) & vm.stringMask;
  store<u64>(changetype<usize>(entryAt(index)), both);
}

/** Call when the table is at its fullest, or it would shrink and regrow in every cycle. */
export function shrinkStringTable(): void {
  const size = vm.stringMask + 1;
  if (size == MIN_ENTRIES || vm.stringCount >= size / 8) return;
  if (canTakeSpan(usize(size / 2) * offsetof<Entry>())) resizeStringTable(size / 2);
}
