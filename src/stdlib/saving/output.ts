// The fields that a graph is written in.

import { SaveList } from "../../abi/save";
import { copyBytes } from "../../heap/bytes";
import { listOf } from "./lists";

export const COUNT_BITS: u32 = 7;
export const COUNT_CONTINUES: u32 = 1 << COUNT_BITS;
const MAX_COUNT_SIZE: usize = 5;

/** @inline */
function extend(size: usize): usize {
  const bytes = listOf(SaveList.Bytes);
  const start = bytes.reserve(size);
  bytes.length += size;
  return start;
}

export function writeByte(byte: i32): void {
  store<u8>(extend(1), byte);
}

export function writeWord(word: u32): void {
  store<u32>(extend(sizeof<u32>()), word);
}

export function writeLong(long: u64): void {
  store<u64>(extend(sizeof<u64>()), long);
}

export function writeDouble(number: f64): void {
  writeLong(reinterpret<u64>(number));
}

export function writeCount(count: u32): void {
  const bytes = listOf(SaveList.Bytes);
  let next = bytes.reserve(MAX_COUNT_SIZE);
  for (; count >= COUNT_CONTINUES; count >>= COUNT_BITS) store<u8>(next++, count | COUNT_CONTINUES);
  store<u8>(next++, count);
  bytes.length = next - bytes.data;
}

export function writeBytes(source: usize, length: i32): void {
  writeCount(length);
  copyBytes(extend(usize(length)), source, usize(length));
}
