// How operands are packed into an instruction's word, and what they can hold.

import { Op } from "../../../abi/op";
import { Text } from "../support/text";

export const MAX_BYTE_OPERAND = 0xff;
export const MAX_D_OPERAND = 0x7fff;
const MIN_D_OPERAND = -0x8000;

export function opcodeOf(word: i32): Op {
  return word & 0xff;
}

export function wordABC(op: Op, a: i32, b: i32, c: i32): i32 {
  return op | (a << 8) | (b << 16) | (c << 24);
}

export function wordE(op: Op, e: i32): i32 {
  return op | (e << 8);
}

export function withD(word: i32, d: i32): i32 {
  return (word & 0xffff) | (d << 16);
}

export function withC(word: i32, c: i32): i32 {
  return (word & 0xffffff) | (c << 24);
}

export function fitsD(operand: i32): bool {
  return operand >= MIN_D_OPERAND && operand <= MAX_D_OPERAND;
}

/** A count that may instead be "all the values up to the top of the stack". */
export const OPEN = -1;

/** Counts are stored plus one, which makes `OPEN` zero. */
export function countOperand(count: i32): i32 {
  return count + 1;
}

/** NEWTABLE reserves a power of two of entries, and stores its logarithm plus one. */
export function hashSizeOperand(entries: i32): i32 {
  return entries == 0 ? 0 : 33 - clz(entries - 1);
}

/** The low byte of a name's hash, where upstream's VM looks first for a field of that name. */
export function slotHint(name: Text): i32 {
  let hash = name.length;
  for (let index = name.length - 1; index >= 0; index--) {
    hash ^= (hash << 5) + (hash >>> 2) + name.at(index);
  }
  return hash & MAX_BYTE_OPERAND;
}
