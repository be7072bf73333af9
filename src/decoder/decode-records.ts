// Records are this project's addition to the format. docs/bytecode.md describes it.

import type { ByteReader } from "./byte-reader.ts";
import type { RecordConstant } from "./chunk.ts";
import { MAX_RECORD_FIELDS, RECORD_NAME_PREFIX } from "../abi/bytecode.ts";
import { RECORDS_MARK, RECORDS_REVISION } from "./format.ts";
import { type PartialChunk, readStringIndex } from "./references.ts";

/** Many declarations may name one long string, which is then converted only once. */
const texts = new WeakMap<Uint8Array, string>();

/** Reads what comes before the version in a file with records. Returns whether it is one. */
export function readRecordsMark(reader: ByteReader): boolean {
  if (!RECORDS_MARK.every((byte, index) => reader.bytes[index] === byte)) return false;
  reader.offset = RECORDS_MARK.length;
  const revision = reader.byte("the revision of records");
  if (revision !== RECORDS_REVISION) {
    reader.fail(`unsupported revision ${revision} of records: expected ${RECORDS_REVISION}`);
  }
  return true;
}

export function readRecord(reader: ByteReader, chunk: PartialChunk): RecordConstant {
  const readString = (what: string): number =>
    readStringIndex(reader, chunk, what) ?? reader.fail(`${what} is missing`);

  const name = readString("a record's name");
  if (chunk.strings[name]![0] !== RECORD_NAME_PREFIX.charCodeAt(0)) {
    reader.fail(`a record's name does not begin with '${RECORD_NAME_PREFIX}'`);
  }
  const isPositional = reader.boolean("a record's form");
  const seen = new Set<string>();
  const fields = reader.list("a record's field count", () => {
    const field = readString("a record's field");
    const text = textOf(chunk.strings[field]!);
    if (seen.has(text)) reader.fail("a record has two fields of one name");
    if (seen.add(text).size > MAX_RECORD_FIELDS) {
      reader.fail(`a record has more than ${MAX_RECORD_FIELDS} fields`);
    }
    return field;
  });
  return { kind: "record", name, isPositional, fields };
}

function textOf(bytes: Uint8Array): string {
  if (!texts.has(bytes)) texts.set(bytes, bytes.join());
  return texts.get(bytes)!;
}
