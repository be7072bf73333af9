// Reads the fields of a graph, none of which is trusted. Whatever is wrong throws the core's exception.

import { SaveFault, SaveList } from "../../abi/save";
import { throwException } from "../../heap/exceptions";
import { listOf } from "./lists";
import { COUNT_BITS, COUNT_CONTINUES } from "./output";

@unmanaged
class Input {
  /** The list of bytes has those that have been read as its length. */
  size: usize;
  /** How many more values the graph is long enough to have. */
  allowance: usize;
  fault: SaveFault;
}

const input = changetype<Input>(memory.data(offsetof<Input>(), 4));

/** Returns where the host is to put the graph. */
export function openInput(size: usize): usize {
  input.size = input.allowance = size;
  return listOf(SaveList.Bytes).reserve(size);
}

/** It is `None` if the exception was for lack of memory. Going back to a copy of the memory resets it. */
export function faultOfSave(): SaveFault {
  return input.fault;
}

export function refuse(fault: SaveFault): void {
  input.fault = fault;
  throwException();
}

/** @inline */
export function demand(holds: bool, fault: SaveFault): void {
  if (!holds) refuse(fault);
}

export function isAtEnd(): bool {
  return listOf(SaveList.Bytes).length == input.size;
}

/**
 * Steps over `size` bytes, and returns their address.
 * @inline
 */
export function take(size: usize): usize {
  const bytes = listOf(SaveList.Bytes);
  const start = bytes.length;
  demand(size <= input.size - start, SaveFault.End);
  bytes.length = start + size;
  return bytes.data + start;
}

export function readByte(): i32 {
  return load<u8>(take(1));
}

export function readWord(): u32 {
  return load<u32>(take(sizeof<u32>()));
}

export function readLong(): u64 {
  return load<u64>(take(sizeof<u64>()));
}

export function readDouble(): f64 {
  return reinterpret<f64>(readLong());
}

export function readCount(): u32 {
  let count: u64 = 0;
  for (let shift: u64 = 0, byte = COUNT_CONTINUES; byte >= COUNT_CONTINUES; shift += COUNT_BITS) {
    byte = load<u8>(take(1));
    count |= u64(byte & (COUNT_CONTINUES - 1)) << shift;
    demand(shift < 32 && count <= u32.MAX_VALUE, SaveFault.Count);
  }
  return u32(count);
}

export function readAtMost(limit: i32, fault: SaveFault): i32 {
  const count = readCount();
  demand(count <= u32(limit), fault);
  return i32(count);
}

/** For values that are given room before they are read. Each takes a byte, so a short graph cannot take much memory. */
export function expectValues(count: i32): i32 {
  demand(usize(count) <= input.allowance, SaveFault.End);
  input.allowance -= usize(count);
  return count;
}
