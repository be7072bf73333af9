import { ConstantTag, ImageField } from "../abi/bytecode.ts";
import { Op } from "../abi/op.ts";
import { ByteWriter } from "./byte-writer.ts";
import type { Chunk, Constant, Proto } from "./chunk.ts";
import { callsInSharedRegisters } from "./flow.ts";
import { NO_TEMPLATE_VALUE, packImport, WORD_BYTES } from "./format.ts";
import { instructionLength, opcodeOf } from "./instruction.ts";

const NO_NAME = -1;
/** The hints, the locals and the upvalues' names, none of which the core loads. */
const UNUSED_LISTS = 3;

/** The words of a verified chunk's image; see `ImageField`. */
export function writeImage({ protos, strings, main }: Chunk): Int32Array {
  const writer = new ByteWriter();
  writer.zeros(ImageField.Protos * WORD_BYTES);
  writer.int32(protos.length);
  const starts = protos.map((proto) => writeProto(writer, proto));
  const end = writer.length / WORD_BYTES;

  const header = new Int32Array(ImageField.Protos);
  header[ImageField.Main] = main;
  header[ImageField.MainFlags] = protos[main]!.flags;
  header[ImageField.MayCallInSharedRegister] = Number(
    protos.some((proto) => callsInSharedRegisters(proto).length > 0),
  );
  header[ImageField.AssignedGlobals] = writer.length / WORD_BYTES;
  writeWords(writer, Int32Array.from(assignedGlobals(protos)));
  header[ImageField.Strings] = writer.length / WORD_BYTES;
  writer.int32(strings.length);
  for (const string of strings) writer.int32(string.length);
  for (const string of strings) writer.bytes(string);
  writer.zeros(-writer.length & (WORD_BYTES - 1));
  header[ImageField.Size] = writer.length / WORD_BYTES;

  const words = new Int32Array(writer.finish().buffer);
  words.set(header);
  starts.forEach((start, index) => (words[start] = (starts[index + 1] ?? end) - start));
  return words;
}

function assignedGlobals(protos: readonly Proto[]): Set<number> {
  const names = new Set<number>();
  for (const { code, constants } of protos) {
    // Most code has no such byte at all, which is quick to find out.
    if (!bytesOf(code).includes(Op.SetGlobal)) continue;
    for (let pc = 0; pc < code.length; pc += instructionLength(code[pc]!)) {
      const name = opcodeOf(code[pc]!) === Op.SetGlobal ? constants[code[pc + 1]!] : undefined;
      if (name?.kind === "string") names.add(name.string);
    }
  }
  return names;
}

/** Returns the index of its first word, which is left for its size. */
function writeProto(writer: ByteWriter, proto: Proto): number {
  const start = writer.length / WORD_BYTES;
  writer.zeros(WORD_BYTES);
  writer.int32(proto.registerCount);
  writer.int32(proto.parameterCount);
  writer.int32(proto.upvalueCount);
  writer.int32(Number(proto.isVararg));
  writer.int32(proto.flags);
  writer.int32(proto.lineDefined);
  writer.int32(proto.name ?? NO_NAME);
  writer.int32(proto.constants.length);
  writer.int32(proto.children.length);
  writeWords(writer, proto.code);
  writeWords(writer, proto.lines ?? new Int32Array());
  for (const constant of proto.constants) writeConstant(writer, constant);
  for (const child of proto.children) writer.int32(child);
  writer.zeros(UNUSED_LISTS * WORD_BYTES);
  return start;
}

function writeWords(writer: ByteWriter, words: Int32Array | Uint32Array): void {
  writer.int32(words.length);
  writer.bytes(bytesOf(words));
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function writeConstant(writer: ByteWriter, constant: Constant): void {
  switch (constant.kind) {
    case "string":
      writer.int32(ConstantTag.String);
      return writer.int32(constant.string);
    case "import":
      writer.int32(ConstantTag.Import);
      return writer.int32(packImport(constant.path));
    case "number":
      writer.int32(ConstantTag.Number);
      return writer.float64(constant.value);
    case "table":
      writer.int32(ConstantTag.TableWithValues);
      writer.int32(constant.fields.length);
      for (const { key, value } of constant.fields) {
        writer.int32(key);
        writer.int32(value ?? NO_TEMPLATE_VALUE);
      }
      return;
    case "closure":
      writer.int32(ConstantTag.Closure);
      return writer.int32(constant.proto);
    case "nil":
      return writer.int32(ConstantTag.Nil);
    case "boolean":
      writer.int32(ConstantTag.Boolean);
      return writer.int32(Number(constant.value));
    case "integer":
      writer.int32(ConstantTag.Integer);
      return writer.bytes(bytesOf(BigInt64Array.of(constant.value)));
    case "vector":
      writer.int32(ConstantTag.Vector);
      for (const component of [constant.x, constant.y, constant.z]) writer.float32(component);
      return;
    case "record":
      writer.int32(ConstantTag.Record);
      writer.int32(constant.name);
      writer.int32(Number(constant.isPositional));
      return writeWords(writer, Int32Array.from(constant.fields));
  }
}
