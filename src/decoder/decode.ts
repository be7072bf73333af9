import { ByteReader } from "./byte-reader.ts";
import type { Chunk, Proto } from "./chunk.ts";
import { readConstants } from "./decode-constants.ts";
import { readDebugNames, readLines, readTypeHints } from "./decode-debug.ts";
import { readRecordsMark } from "./decode-records.ts";
import { checkFileSize, EmbeddedCompileError } from "./errors.ts";
import {
  CALL_TARGET_SLOT,
  CLASSES_REFUSAL,
  CLASSES_VERSION,
  COMPILE_ERROR_VERSION,
  MAX_VERSION,
  MIN_VERSION,
  RECORDS_BASE_VERSION,
  Since,
  TypesVersion,
  WORD_BYTES,
} from "./format.ts";
import { ProtoFlag } from "../abi/op.ts";
import { type PartialChunk, readProtoIndex, readStringIndex } from "./references.ts";
import { verifyCode } from "./verify.ts";

/**
 * Reads and verifies a bytecode file, in time proportional to its size. The chunk shares no memory
 * with `bytes`. Throws `BytecodeError`, or `EmbeddedCompileError` for a failed compilation's output.
 */
export function decode(bytes: Uint8Array): Chunk {
  const reader = new ByteReader(checkFileSize(bytes));
  const hasRecords = readRecordsMark(reader);
  const version = readVersion(reader, hasRecords);
  const typesVersion =
    version >= Since.FlagsAndTypes ? readTypesVersion(reader) : TypesVersion.None;
  const strings = readStrings(reader);
  const header: PartialChunk = { version, typesVersion, strings, protos: [], hasRecords };
  if (typesVersion >= TypesVersion.UserdataNames) skipUserdataNames(reader, header);

  const protos = reader.list<Proto>("the function count", (earlier) =>
    readSizedProto(reader, { ...header, protos: earlier }),
  );
  const main = reader.varint("the main function's index");
  const mainProto = protos[main] ?? reader.fail(`the main function, ${main}, does not exist`);
  if (mainProto.upvalueCount > 0) reader.fail("the main function has upvalues");
  checkEnd(reader);
  return { version, typesVersion, strings, protos, main };
}

function readVersion(reader: ByteReader, hasRecords: boolean): number {
  const version = reader.byte("the version");
  if (hasRecords && version !== RECORDS_BASE_VERSION) {
    reader.fail(`records need bytecode version ${RECORDS_BASE_VERSION}, not ${version}`);
  }
  if (version === COMPILE_ERROR_VERSION) {
    const message = reader.bytes.subarray(reader.offset);
    if (message.length === 0 || message.includes(0)) {
      reader.fail("bytecode version 0 marks a compile error, but no message follows");
    }
    throw new EmbeddedCompileError(new TextDecoder().decode(message));
  }
  if (version === CLASSES_VERSION) reader.fail(`bytecode version ${version}: ${CLASSES_REFUSAL}`);
  if (version < MIN_VERSION || version > MAX_VERSION) {
    reader.fail(
      `unsupported bytecode version ${version}: expected ${MIN_VERSION} to ${MAX_VERSION}`,
    );
  }
  return version;
}

function readTypesVersion(reader: ByteReader): number {
  const version = reader.byte("the type information version");
  const { Signatures: oldest, UserdataNames: newest } = TypesVersion;
  if (version < oldest || version > newest) {
    reader.fail(`unsupported type information version ${version}: expected ${oldest} to ${newest}`);
  }
  return version;
}

function readStrings(reader: ByteReader): Uint8Array[] {
  const tableStart = reader.offset;
  const spans = reader.list("the string count", () => {
    const length = reader.count("a string's length");
    return { start: reader.skip(length, "a string") - tableStart, length };
  });
  // One copy and many views is much cheaper than a buffer for each string.
  const { buffer } = reader.bytes.slice(tableStart, reader.offset);
  return spans.map(({ start, length }) => new Uint8Array(buffer, start, length));
}

/** The names mean something only to the host that the file was compiled for. */
function skipUserdataNames(reader: ByteReader, chunk: PartialChunk): void {
  while (reader.byte("the userdata types") !== 0) {
    readStringIndex(reader, chunk, "a userdata type's name");
  }
}

function readSizedProto(reader: ByteReader, chunk: PartialChunk): Proto {
  if (chunk.version < Since.ProtoSizeAndCost) return readProto(reader, chunk);
  const sizeOffset = reader.offset;
  const end = reader.count("a function's size") + reader.offset;
  const proto = readProto(reader, chunk);
  if (reader.offset > end) {
    reader.fail(`function ${chunk.protos.length} is longer than its stated size`, sizeOffset);
  }
  // The size is there so that later compilers can append fields.
  reader.offset = end;
  return proto;
}

function readProto(reader: ByteReader, chunk: PartialChunk): Proto {
  const registerCount = reader.byte("a function's header");
  const parameterCount = reader.byte("a function's header");
  if (parameterCount > registerCount) {
    reader.fail(`a function has ${parameterCount} parameters but ${registerCount} registers`);
  }
  const upvalueCount = reader.byte("a function's header");
  const isVararg = reader.boolean("a function's vararg mark");
  const flags = chunk.version >= Since.FlagsAndTypes ? reader.byte("a function's flags") : 0;

  // Type hints come before the code that their ranges are checked against.
  const typesSize =
    chunk.typesVersion === TypesVersion.None ? 0 : reader.count("the size of type information");
  const typesOffset = reader.skip(typesSize, "type information");
  const codeLength = reader.count("the length of a function's code", WORD_BYTES);
  if (codeLength === 0) reader.fail(`function ${chunk.protos.length} has no code`);
  const codeOffset = reader.offset;
  const code = reader.words(codeLength, "a function's code");
  const frame = { registerCount, parameterCount, upvalueCount, code };

  const proto: Proto = {
    registerCount,
    parameterCount,
    upvalueCount,
    isVararg,
    flags,
    code,
    constants: readConstants(reader, chunk),
    children: reader.list("the child count", () => readProtoIndex(reader, chunk, "a child")),
    lineDefined: reader.varint("a function's line"),
    name: readStringIndex(reader, chunk, "a function's name"),
    lines: reader.boolean("the mark for line information")
      ? readLines(reader, codeLength)
      : undefined,
    types:
      typesSize === 0
        ? undefined
        : reader.revisit(typesOffset, typesSize, "type information", () =>
            readTypeHints(reader, chunk, frame),
          ),
    debug: reader.boolean("the mark for debug names")
      ? readDebugNames(reader, chunk, frame)
      : undefined,
  };
  if (chunk.version >= Since.CallFeedback) skipFeedbackSlots(reader);
  if (chunk.version >= Since.ProtoSizeAndCost && flags & ProtoFlag.Inlinable) {
    reader.varint64("a function's inlining cost");
  }
  verifyCode(proto, chunk, codeOffset, reader.bytes.length);
  return proto;
}

/** They serve upstream's inliner. Our interpreter gathers feedback at every call. */
function skipFeedbackSlots(reader: ByteReader): void {
  for (let left = reader.count("the feedback slot count"); left > 0; left--) {
    const kind = reader.byte("a feedback slot");
    if (kind !== CALL_TARGET_SLOT) reader.fail(`unknown kind of feedback slot ${kind}`);
    reader.varint("a feedback slot");
  }
}

const LINE_ENDING_BYTES = new TextEncoder().encode("\r\n");

/** Shells and editors add a final line ending. Anything else may be a second file joined on. */
function checkEnd(reader: ByteReader): void {
  if (!reader.bytes.subarray(reader.offset).every((byte) => LINE_ENDING_BYTES.includes(byte))) {
    reader.fail(`${reader.remaining} stray bytes follow the end of the bytecode`, reader.offset);
  }
}
