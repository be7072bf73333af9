// A save's header, and the fields of its first part. `docs/save-format.md` specifies them.

import { ByteReader } from "../../decoder/byte-reader.ts";
import { ByteWriter } from "../../decoder/byte-writer.ts";
import { digest, DIGEST_BYTES, isDigestOf } from "../../digest/index.ts";
import { LuauError } from "../error.ts";
import { bytesToString, stringToBytes } from "../values/strings.ts";

export const SAVE_VERSION = 1;
const MAGIC = "LUAUSAVE";
const VERSION_OFFSET = 8;
const LENGTH_OFFSET = 12;
const DIGEST_OFFSET = 16;
export const HEADER_BYTES = DIGEST_OFFSET + DIGEST_BYTES;
const LINE_ENDING = /^\r?\n$/;

/** How an object that the graph leaves out is described. */
export enum External {
  Proto = 0,
  Builtin = 1,
  /** Of a class. */
  Member = 2,
  HostFunction = 3,
  /** An instance that the host has given a name. */
  HostInstance = 4,
  /** One that its class has saved. */
  Instance = 5,
  /** A table or a buffer of a registered module. */
  ModulePart = 6,
  /** A value of a built-in library, such as a `DateTime`. */
  LibraryValue = 7,
}

export function cannotRestore(reason: string, cause?: unknown): LuauError {
  return new LuauError("save", `cannot restore: ${reason}`, cause === undefined ? {} : { cause });
}

export function missing(what: string): LuauError {
  return cannotRestore(`the save needs ${what}, which this VM does not have`);
}

/** For a save whose checksum is right. */
export function invalid(reason: string): LuauError {
  return cannotRestore(`the save is invalid: ${reason}`);
}

/** The file whose body is these parts. */
export function seal(...parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const file = new Uint8Array(parts.reduce((sum, { length }) => sum + length, HEADER_BYTES));
  const header = new DataView(file.buffer);
  file.set(stringToBytes(MAGIC));
  header.setUint32(VERSION_OFFSET, SAVE_VERSION, true);
  header.setUint32(LENGTH_OFFSET, file.length, true);
  let offset = HEADER_BYTES;
  for (const part of parts) {
    file.set(part, offset);
    offset += part.length;
  }
  file.set(digest(file.subarray(HEADER_BYTES)), DIGEST_OFFSET);
  return file;
}

/** Checks the header and the checksum, and gives a reader of the body. */
export function unseal(file: Uint8Array): SaveReader {
  if (!MAGIC.startsWith(bytesToString(file.subarray(0, MAGIC.length))) || file.length === 0)
    throw cannotRestore("these bytes are not a save from vm.save()");
  if (file.length < HEADER_BYTES) throw cannotRestore("the save is cut short, within its header");
  const header = new DataView(file.buffer, file.byteOffset, HEADER_BYTES);
  const version = header.getUint32(VERSION_OFFSET, true);
  if (version > SAVE_VERSION) {
    throw cannotRestore(
      `the save has version ${version} of the format, and this release reads up to version ${SAVE_VERSION}`,
    );
  }
  const length = header.getUint32(LENGTH_OFFSET, true);
  if (length > file.length)
    throw cannotRestore(`the save is cut short: it has ${file.length} of its ${length} bytes`);
  if (
    version === 0 ||
    !isDigestOf(file.subarray(DIGEST_OFFSET), file.subarray(HEADER_BYTES, length))
  )
    throw cannotRestore("the save is damaged: its checksum does not match");
  // Shells and editors add a line ending.
  const extra = file.subarray(length);
  if (extra.length > 0 && !LINE_ENDING.test(bytesToString(extra.subarray(0, 3))))
    throw cannotRestore(`the save is damaged: ${extra.length} stray bytes follow its end`);
  const reader = new SaveReader(file.subarray(0, length));
  reader.skip(HEADER_BYTES, "the header");
  return reader;
}

export class SaveWriter extends ByteWriter {
  block(bytes: Uint8Array): void {
    this.varint(bytes.length);
    this.bytes(bytes);
  }

  text(text: string): void {
    this.block(stringToBytes(text));
  }
}

export class SaveReader extends ByteReader {
  override fail(cause: string): never {
    throw invalid(`${cause.replace(/^[^:]*bytecode: /, "")} (at byte ${this.offset})`);
  }

  /** A view of the save's own bytes. */
  block(what: string): Uint8Array {
    return this.bytes.subarray(this.skip(this.varint(what), what), this.offset);
  }

  text(what: string): string {
    return bytesToString(this.block(what));
  }

  /** The item that an index names. */
  oneOf<Item>(items: ArrayLike<Item>, what: string): Item {
    return items[this.varint(what)] ?? this.fail(`${what} does not exist`);
  }
}
