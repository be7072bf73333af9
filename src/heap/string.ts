// Every string is interned, so equal strings are one object. The table is open-addressed and keeps
// each hash beside its string, so a miss touches no string at all.

import { compareBytes, copyBytes } from "./bytes";
import { watchClock } from "./clock";
import { raiseOutOfMemory } from "./errors";
import { MAX_STRING_LENGTH } from "./limits";
import { markLeaf, prefetch, PREFETCH_COUNT } from "./marking";
import { HeapObject, newObject } from "./object";
import { canTakeSpan, PAGE_SIZE, releaseSpan, takeSpan } from "./pages";
import { Phase, vm } from "./state";
import { Tag } from "./tags";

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

/** The strings of one byte, made on first use and never collected. */
export const BYTE_STRINGS = memory.data(256 * sizeof<usize>(), 16);

/**
 * Gives a string that becomes a key its `hash`. This is upstream's function, because it decides the
 * order of traversal. It is slow, and gives many strings of digits one hash, so interning has its own.
 */
export function hashAsKey(string: LuauString): void {
  if (string.hash == 0) string.hash = orderHash(string.bytes, string.length);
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
function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * 0x9e3779b97f4a7c15;
  return product ^ (product >> 29);
}

/** @inline */
export function contentHash(bytes: usize, length: i32): u32 {
  const end = bytes + usize(length);
  let state = u64(length);
  let last: u64 = 0;
  if (length >= 8) {
    // Two chains, since each step waits for a multiplication.
    let other: u64 = 0;
    for (; bytes + 16 < end; bytes += 16) {
      state = mix(state, load<u64>(bytes));
      other = mix(other, load<u64>(bytes, 8));
    }
    state = mix(state + rotl<u64>(other, 31), bytes + 8 < end ? load<u64>(bytes) : 0);
    last = load<u64>(end - 8);
  } else if (length >= 4) {
    last = (u64(load<u32>(bytes)) << 32) | u64(load<u32>(end - 4));
  } else if (length > 0) {
    const middle = u64(load<u8>(bytes + usize(length >> 1)));
    last = (u64(load<u8>(bytes)) << 24) | (middle << 16) | (u64(load<u8>(end - 1)) << 8);
  }
  return u32(mix(mix(state, last), u64(length)) >> 32);
}

/** @inline */
function homeOf(hash: u32): u32 {
  return hash >> clz(vm.stringMask);
}

export function intern(bytes: usize, length: i32): LuauString {
  const hash = contentHash(bytes, length);
  let index = homeOf(hash);
  for (; entryAt(index).string; index = (index + 1) & vm.stringMask) {
    if (entryAt(index).hash != hash) continue;
    const found = entryAt(index).string!;
    if (found.length == length && compareBytes(found.bytes, bytes, usize(length)) == 0) {
      return keptAlive(found);
    }
  }

  if (length > MAX_STRING_LENGTH) raiseOutOfMemory();
  // First, so that a table that cannot grow does not fill up.
  if (vm.stringCount >= vm.stringMask >> 1) {
    resizeStringTable((vm.stringMask + 1) * 2);
    return intern(bytes, length);
  }
  const created = newObject<LuauString>(Tag.String, offsetof<LuauString>() + usize(length) + 1);
  created.length = length;
  copyBytes(created.bytes, bytes, usize(length));
  store<u8>(created.bytes + usize(length), 0);
  // It lies in a page that this cycle will not sweep, but the table's sweep goes by colour.
  if (vm.phase == Phase.SweepingStrings) created.color = vm.black;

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
  if (vm.phase == Phase.SweepingStrings && found.color != vm.black) markLeaf(found);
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
  if (left == right) return 0;
  const common = min(left.length, right.length);
  watchClock(common);
  const order = compareBytes(left.bytes, right.bytes, usize(common));
  return order != 0 ? order : left.length - right.length;
}

export function initializeStringTable(): void {
  resizeStringTable(MIN_ENTRIES);
}

function resizeStringTable(size: u32): void {
  const old = vm.strings;
  const oldSize: usize = old == 0 ? 0 : usize(vm.stringMask + 1) * offsetof<Entry>();
  vm.strings = takeSpan(usize(size) * offsetof<Entry>());
  vm.stringMask = size - 1;
  memory.fill(vm.strings, 0, usize(size) * offsetof<Entry>());
  for (let at = old; at < old + oldSize; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    if (!entry.string) continue;
    let index = homeOf(entry.hash);
    while (entryAt(index).string) index = (index + 1) & vm.stringMask;
    store<u64>(changetype<usize>(entryAt(index)), load<u64>(at));
  }
  if (old != 0) releaseSpan(old, oldSize);
  vm.stringSweepCursor = 0;
}

/** Drops dead strings from up to `count` entries. Returns whether the whole table is done. */
export function sweepStrings(count: u32): bool {
  let index = vm.stringSweepCursor;
  const size = vm.stringMask + 1;
  const end = index + min(count, size - index);
  while (index < end) {
    const batchEnd = min(end, index + PREFETCH_COUNT);
    // Where there is no string this reads the start of memory, which costs less than a branch.
    for (let ahead = index; ahead < batchEnd; ahead++) prefetch(entryAt(ahead).string!);
    while (index < batchEnd) {
      const string = entryAt(index).string;
      if (string && string.color != vm.black) removeEntry(index);
      else index++;
    }
  }
  vm.stringSweepCursor = index;
  return index == size;
}

/** Call when the table is at its fullest, or it would shrink and regrow in every cycle. */
export function shrinkStringTable(): void {
  const size = vm.stringMask + 1;
  if (size == MIN_ENTRIES || vm.stringCount >= size / 8) return;
  if (canTakeSpan(usize(size / 2) * offsetof<Entry>())) resizeStringTable(size / 2);
}

/** Closes the gap by moving back each later entry of the run that is allowed there. */
function removeEntry(hole: u32): void {
  const mask = vm.stringMask;
  for (let index = (hole + 1) & mask; entryAt(index).string; index = (index + 1) & mask) {
    const distance = (index - homeOf(entryAt(index).hash)) & mask;
    if (distance < ((index - hole) & mask)) continue;
    store<u64>(changetype<usize>(entryAt(hole)), load<u64>(changetype<usize>(entryAt(index))));
    hole = index;
  }
  entryAt(hole).string = null;
  vm.stringCount--;
}
