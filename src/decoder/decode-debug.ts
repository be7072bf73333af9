// The parts of a proto that describe its source: lines, names and type annotations.

import type { ByteReader } from "./byte-reader.ts";
import type { DebugNames, Proto, RegisterRange, TypeHints } from "./chunk.ts";
import { TypeHint } from "../abi/bytecode.ts";
import {
  MAX_LINE_OFFSET,
  MAX_LINE_SPAN_LOG2,
  SIGNATURE_HEADER_BYTES,
  TypesVersion,
} from "./format.ts";
import { type PartialChunk, readStringIndex } from "./references.ts";

/** What the descriptions have to agree with. */
type Frame = Pick<Proto, "registerCount" | "parameterCount" | "upvalueCount" | "code">;

/** Both the offsets and the base lines are stored as differences from the one before. */
export function readLines(reader: ByteReader, codeLength: number): Int32Array {
  const spanLog2 = reader.byte("line information");
  if (spanLog2 > MAX_LINE_SPAN_LOG2) reader.fail(`a line span of 2^${spanLog2} words is too long`);
  const spanMask = (1 << spanLog2) - 1;
  const offsetsStart = reader.skip(codeLength, "line information");
  const lines = new Int32Array(codeLength);
  const { bytes } = reader;
  let base = 0;
  let offset = 0;
  for (let pc = 0; pc < codeLength; pc++) {
    if ((pc & spanMask) === 0) base = (base + reader.int32("line information")) | 0;
    offset = (offset + bytes[offsetsStart + pc]!) & MAX_LINE_OFFSET;
    lines[pc] = base + offset;
  }
  return lines;
}

export function readDebugNames(reader: ByteReader, chunk: PartialChunk, frame: Frame): DebugNames {
  const locals = reader.list("the count of local names", () => {
    const start = reader.offset;
    const local = {
      name: readStringIndex(reader, chunk, "a local's name"),
      startPc: reader.varint("a local's range"),
      endPc: reader.varint("a local's range"),
      register: reader.byte("a local's register"),
    };
    checkRange(reader, frame, local, start);
    return local;
  });
  const upvaluesStart = reader.offset;
  const upvalues = reader.list("the count of upvalue names", () =>
    readStringIndex(reader, chunk, "an upvalue's name"),
  );
  if (upvalues.length !== frame.upvalueCount) {
    reader.fail(`${upvalues.length} names for ${frame.upvalueCount} upvalues`, upvaluesStart);
  }
  return { locals, upvalues };
}

export function readTypeHints(reader: ByteReader, chunk: PartialChunk, frame: Frame): TypeHints {
  if (chunk.typesVersion === TypesVersion.Signatures) {
    return { parameters: readSignature(reader, frame), upvalues: [], locals: [] };
  }
  const signatureSize = reader.varint("a signature's size");
  if (signatureSize !== 0 && signatureSize !== SIGNATURE_HEADER_BYTES + frame.parameterCount) {
    reader.fail(`a signature of ${signatureSize} bytes for ${frame.parameterCount} parameters`);
  }
  const upvalueCount = reader.varint("the count of upvalue types");
  if (upvalueCount !== 0 && upvalueCount !== frame.upvalueCount) {
    reader.fail(`${upvalueCount} types for ${frame.upvalueCount} upvalues`);
  }
  const localCount = reader.count("the count of local types");
  return {
    parameters: signatureSize === 0 ? [] : readSignature(reader, frame),
    upvalues: readTypes(reader, upvalueCount),
    locals: Array.from({ length: localCount }, () => readLocalType(reader, frame)),
  };
}

function readSignature(reader: ByteReader, { parameterCount }: Frame): number[] {
  if (reader.byte("a signature") !== TypeHint.Function)
    reader.fail("a signature is not a function type");
  const count = reader.byte("a signature");
  if (count !== parameterCount) reader.fail(`${count} types for ${parameterCount} parameters`);
  return readTypes(reader, count);
}

function readTypes(reader: ByteReader, count: number): number[] {
  const start = reader.skip(count, "type information");
  return Array.from(reader.bytes.subarray(start, start + count));
}

function readLocalType(reader: ByteReader, frame: Frame): TypeHints["locals"][number] {
  const start = reader.offset;
  const type = reader.byte("a local's type");
  const register = reader.byte("a local's register");
  const startPc = reader.varint("a local's range");
  const local = { type, register, startPc, endPc: startPc + reader.varint("a local's range") };
  checkRange(reader, frame, local, start);
  return local;
}

function checkRange(reader: ByteReader, frame: Frame, range: RegisterRange, offset: number): void {
  const { register, startPc, endPc } = range;
  if (register >= frame.registerCount) {
    reader.fail(`a local is in R${register}, outside a frame of ${frame.registerCount}`, offset);
  }
  if (startPc > endPc || endPc > frame.code.length) {
    reader.fail(`a local's range, ${startPc} to ${endPc}, is not within the code`, offset);
  }
}
