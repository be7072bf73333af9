import type { ByteReader } from "./byte-reader.ts";
import type { Chunk } from "./chunk.ts";

/** The chunk as far as it has been read, which is all that the next proto may refer to. */
export interface PartialChunk extends Omit<Chunk, "main"> {
  /** The file has the mark that allows them. */
  readonly hasRecords: boolean;
}

/** The file counts strings from one, and writes zero for none. */
export function readStringIndex(
  reader: ByteReader,
  { strings }: PartialChunk,
  what: string,
): number | undefined {
  const number = reader.varint(what);
  if (number > strings.length) {
    reader.fail(`${what} refers to string ${number}, but the file has ${strings.length}`);
  }
  return number === 0 ? undefined : number - 1;
}

export function readProtoIndex(reader: ByteReader, { protos }: PartialChunk, what: string): number {
  const index = reader.varint(what);
  if (index >= protos.length) {
    reader.fail(
      `${what} of function ${protos.length} refers to function ${index}, which does not come before it`,
    );
  }
  return index;
}
