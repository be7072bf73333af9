import { ByteWriter } from "./byte-writer.ts";
import {
  type Chunk,
  type Constant,
  type DebugNames,
  declaresRecords,
  type Proto,
  type TypeHints,
} from "./chunk.ts";
import { checkFileSize } from "./errors.ts";
import { ConstantTag, TypeHint } from "../abi/bytecode.ts";
import {
  CALL_TARGET_SLOT,
  MAX_LINE_OFFSET,
  MAX_LINE_SPAN_LOG2,
  NO_TEMPLATE_VALUE,
  packImport,
  RECORDS_MARK,
  RECORDS_REVISION,
  Since,
  TypesVersion,
} from "./format.ts";
import { opcodeOf } from "./instruction.ts";
import { Op, ProtoFlag } from "../abi/op.ts";
import { OPCODES } from "./opcodes.ts";

/**
 * Writes a chunk in the layout of its own `version` and `typesVersion`: the inverse of `decode`.
 * It verifies only the size. Each CALLFB gets a feedback slot, so its AUX word should count the ones
 * before it in the proto.
 */
export function encode(chunk: Chunk): Uint8Array {
  const writer = new ByteWriter();
  if (declaresRecords(chunk)) writer.bytes([...RECORDS_MARK, RECORDS_REVISION]);
  writer.byte(chunk.version);
  if (chunk.version >= Since.FlagsAndTypes) writer.byte(chunk.typesVersion);
  writer.list(chunk.strings, (string) => {
    writer.varint(string.length);
    writer.bytes(string);
  });
  if (chunk.version >= Since.FlagsAndTypes && chunk.typesVersion >= TypesVersion.UserdataNames) {
    writer.byte(0); // No userdata type has a name.
  }
  writer.list(chunk.protos, (proto) => {
    if (chunk.version < Since.ProtoSizeAndCost) writeProto(writer, chunk, proto);
    else writer.sized((section) => writeProto(section, chunk, proto));
  });
  writer.varint(chunk.main);
  return checkFileSize(writer.finish());
}

function writeProto(writer: ByteWriter, { version, typesVersion }: Chunk, proto: Proto): void {
  const { types, lines, debug } = proto;
  writer.bytes([proto.registerCount, proto.parameterCount, proto.upvalueCount]);
  writer.boolean(proto.isVararg);
  if (version >= Since.FlagsAndTypes) {
    writer.byte(proto.flags);
    writer.sized((section) => types && writeTypeHints(section, typesVersion, types));
  }
  writer.list(proto.code, (word) => writer.int32(word));
  writer.list(proto.constants, (constant) => writeConstant(writer, constant));
  writer.list(proto.children, (child) => writer.varint(child));
  writer.varint(proto.lineDefined);
  writeStringIndex(writer, proto.name);
  writer.boolean(lines !== undefined);
  if (lines) writeLines(writer, lines);
  writer.boolean(debug !== undefined);
  if (debug) writeDebugNames(writer, debug);
  if (version >= Since.CallFeedback) {
    writer.list(feedbackSites(proto.code), (pc) => {
      writer.byte(CALL_TARGET_SLOT);
      writer.varint(pc);
    });
  }
  // The inlining cost is advice to upstream's runtime, and a chunk does not keep it.
  if (version >= Since.ProtoSizeAndCost && proto.flags & ProtoFlag.Inlinable) writer.varint64(0n);
}

function writeStringIndex(writer: ByteWriter, index: number | undefined): void {
  writer.varint(index === undefined ? 0 : index + 1);
}

function writeConstant(writer: ByteWriter, constant: Constant): void {
  switch (constant.kind) {
    case "nil":
      return writer.byte(ConstantTag.Nil);
    case "boolean":
      writer.byte(ConstantTag.Boolean);
      return writer.boolean(constant.value);
    case "number":
      writer.byte(ConstantTag.Number);
      return writer.float64(constant.value);
    case "integer":
      writer.byte(ConstantTag.Integer);
      writer.boolean(constant.value < 0n);
      return writer.varint64(constant.value < 0n ? -constant.value : constant.value);
    case "vector":
      writer.byte(ConstantTag.Vector);
      for (const component of [constant.x, constant.y, constant.z, 0]) writer.float32(component);
      return;
    case "string":
      writer.byte(ConstantTag.String);
      return writeStringIndex(writer, constant.string);
    case "import":
      writer.byte(ConstantTag.Import);
      return writer.int32(packImport(constant.path));
    case "table": {
      const hasValues = constant.fields.some(({ value }) => value !== undefined);
      writer.byte(hasValues ? ConstantTag.TableWithValues : ConstantTag.Table);
      return writer.list(constant.fields, ({ key, value }) => {
        writer.varint(key);
        if (hasValues) writer.int32(value ?? NO_TEMPLATE_VALUE);
      });
    }
    case "closure":
      writer.byte(ConstantTag.Closure);
      return writer.varint(constant.proto);
    case "record":
      writer.byte(ConstantTag.Record);
      writeStringIndex(writer, constant.name);
      writer.boolean(constant.isPositional);
      return writer.list(constant.fields, (field) => writeStringIndex(writer, field));
  }
}

function writeTypeHints(writer: ByteWriter, typesVersion: TypesVersion, types: TypeHints): void {
  const { parameters, upvalues, locals } = types;
  const signature =
    parameters.length === 0 ? [] : [TypeHint.Function, parameters.length, ...parameters];
  if (typesVersion === TypesVersion.Signatures) return writer.bytes(signature);
  for (const { length } of [signature, upvalues, locals]) writer.varint(length);
  writer.bytes(signature);
  writer.bytes(upvalues);
  for (const { type, register, startPc, endPc } of locals) {
    writer.bytes([type, register]);
    writer.varint(startPc);
    writer.varint(endPc - startPc);
  }
}

function writeLines(writer: ByteWriter, lines: Int32Array): void {
  let spanLog2 = MAX_LINE_SPAN_LOG2;
  let bases: number[] | undefined;
  while ((bases = baseLines(lines, 1 << spanLog2)) === undefined) spanLog2--;

  writer.byte(spanLog2);
  let previous = 0;
  for (let pc = 0; pc < lines.length; pc++) {
    const offset = lines[pc]! - bases[pc >> spanLog2]!;
    writer.byte(offset - previous);
    previous = offset;
  }
  previous = 0;
  for (const base of bases) {
    writer.int32(base - previous);
    previous = base;
  }
}

/** The lowest line of each span, unless some span's lines lie too far apart for a byte. */
function baseLines(lines: Int32Array, span: number): number[] | undefined {
  const bases: number[] = [];
  for (let start = 0; start < lines.length; start += span) {
    let lowest = Infinity;
    let highest = -Infinity;
    for (const line of lines.subarray(start, start + span)) {
      lowest = Math.min(lowest, line);
      highest = Math.max(highest, line);
      if (highest - lowest > MAX_LINE_OFFSET) return undefined;
    }
    bases.push(lowest);
  }
  return bases;
}

function writeDebugNames(writer: ByteWriter, { locals, upvalues }: DebugNames): void {
  writer.list(locals, ({ name, startPc, endPc, register }) => {
    writeStringIndex(writer, name);
    writer.varint(startPc);
    writer.varint(endPc);
    writer.byte(register);
  });
  writer.list(upvalues, (name) => writeStringIndex(writer, name));
}

function feedbackSites(code: Uint32Array): number[] {
  const sites: number[] = [];
  for (let pc = 0; pc < code.length; pc++) {
    const op = opcodeOf(code[pc]!);
    if (op === Op.CallWithFeedback) sites.push(pc);
    if (op in OPCODES && OPCODES[op].aux !== undefined) pc++;
  }
  return sites;
}
