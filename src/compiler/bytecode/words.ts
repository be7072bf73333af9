// How operands are packed into an instruction's word, and what they can hold.

import type { Op } from "../../decoder/index.ts";
import type { ByteString } from "../byte-string.ts";

export const MAX_BYTE_OPERAND = 0xff;
export const MAX_D_OPERAND = 0x7fff;
const MIN_D_OPERAND = -0x8000;
/** The highest constant that can be a name in an import. */
export const MAX_IMPORT_NAME = 0x3ff;

export function wordABC(op: Op, a: number, b: number, c: number): number {
  return op | (a << 8) | (b << 16) | (c << 24);
}

export function wordE(op: Op, e: number): number {
  return op | (e << 8);
}

export function withD(word: number, d: number): number {
  return (word & 0xffff) | (d << 16);
}

export function withC(word: number, c: number): number {
  return (word & 0xffffff) | (c << 24);
}

export function fitsD(operand: number): boolean {
  return operand >= MIN_D_OPERAND && operand <= MAX_D_OPERAND;
}

/** A count that may instead be "all the values up to the top of the stack". */
export const OPEN = -1;

/** Counts are stored plus one, which makes `OPEN` zero. */
export function countOperand(count: number): number {
  return count + 1;
}

/** NEWTABLE reserves a power of two of entries, and stores its logarithm plus one. */
export function hashSizeOperand(entries: number): number {
  return entries === 0 ? 0 : 33 - Math.clz32(entries - 1);
}

/** The low byte of a name's hash, where upstream's VM looks first for a field of that name. */
export function slotHint(name: ByteString): number {
  let hash = name.length;
  for (let index = name.length - 1; index >= 0; index--) {
    hash ^= (hash << 5) + (hash >>> 2) + name.charCodeAt(index);
  }
  return hash & MAX_BYTE_OPERAND;
}
