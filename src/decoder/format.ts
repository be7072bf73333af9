// The facts of the file format that reading and writing share.

import { IMPORT_LENGTH_SHIFT, IMPORT_NAME_BITS } from "../abi/op.ts";

export const MIN_VERSION = 3;
export const MAX_VERSION = 14;
/** Verifying takes up to 25 times a file's size, and a JavaScript heap that overflows ends the process. */
export const MAX_BYTECODE_BYTES = 64 * 1024 * 1024;
/** In place of a version: the rest of the file is the message of a failed compilation. */
export const COMPILE_ERROR_VERSION = 0;
export const CLASSES_VERSION = 100;
export const CLASSES_REFUSAL = "Luau's experimental classes are not supported";

/**
 * What a file with records begins with. To upstream it is a failed compilation, whose message ends at
 * the zero. A revision follows, and then a file of `RECORDS_BASE_VERSION` with our additions, whose
 * numbers so mean the same whatever upstream does with them later.
 */
export const RECORDS_MARK = new TextEncoder().encode("\0: bytecode with records needs luau-jit\0");
export const RECORDS_REVISION = 1;
export const RECORDS_BASE_VERSION = 9;

/** The first bytecode version with each feature. */
export enum Since {
  FlagsAndTypes = 4,
  ConstantOnTheLeft = 5,
  FastCall3 = 6,
  CallFeedback = 11,
  ProtoSizeAndCost = 12,
  FastProtectedCall = 14,
}

/** What a file's type information covers. Each version includes the ones before it. */
export enum TypesVersion {
  None = 0,
  Signatures = 1,
  Variables = 2,
  UserdataNames = 3,
}

export const WORD_BYTES = 4;
/** A signature is `TypeHint.Function`, the number of parameters, and a type byte for each. */
export const SIGNATURE_HEADER_BYTES = 2;
/** In place of a constant's index: a template field with no value yet. */
export const NO_TEMPLATE_VALUE = -1;
/** The one kind of feedback slot. */
export const CALL_TARGET_SLOT = 0;
/** Lines are a byte a word, above a base line shared by a span of up to 2^24 words. */
export const MAX_LINE_SPAN_LOG2 = 24;
export const MAX_LINE_OFFSET = 0xff;

/** A variable-length integer holds seven bits a byte, lowest first. */
export const VARINT_BITS = 7;
export const VARINT_MASK = 0x7f;
export const VARINT_CONTINUES = 0x80;

const IMPORT_NAME_MASK = (1 << IMPORT_NAME_BITS) - 1;

function importNameShift(position: number): number {
  return IMPORT_LENGTH_SHIFT - IMPORT_NAME_BITS * (position + 1);
}

/** An import's one to three constant indices as a word: the form GETIMPORT's AUX has too. */
export function packImport(path: readonly number[]): number {
  let word = path.length << IMPORT_LENGTH_SHIFT;
  for (let position = 0; position < path.length; position++) {
    word |= path[position]! << importNameShift(position);
  }
  return word >>> 0;
}

export function unpackImport(word: number): number[] {
  const path: number[] = [];
  while (path.length < word >>> IMPORT_LENGTH_SHIFT) {
    path.push((word >>> importNameShift(path.length)) & IMPORT_NAME_MASK);
  }
  return path;
}
