import { CompileError, FILE_START } from "./error.ts";

const LINE_FEED = 0x0a;
const UTF8_MARK = [0xef, 0xbb, 0xbf];
const UTF16_LITTLE_ENDIAN_MARK = [0xff, 0xfe];
const UTF16_BIG_ENDIAN_MARK = [0xfe, 0xff];
const UTF32_LITTLE_ENDIAN_MARK = [0xff, 0xfe, 0, 0];
const UTF32_BIG_ENDIAN_MARK = [0, 0, 0xfe, 0xff];
const SHEBANG = [0x23, 0x21];

/**
 * Turns a file as an editor saved it into source for `compile`. It drops a byte-order mark,
 * converts marked UTF-16 to UTF-8, and empties a `#!` line; other bytes stay as they are.
 *
 * @throws {CompileError} for an encoding that it cannot read.
 */
export function decodeSourceFile(bytes: Uint8Array): Uint8Array {
  const source = toUtf8(bytes);
  rejectTextAfterNul(source);
  if (!startsWith(source, SHEBANG)) return source;
  const lineEnd = source.indexOf(LINE_FEED);
  return source.subarray(lineEnd < 0 ? source.length : lineEnd);
}

function toUtf8(bytes: Uint8Array): Uint8Array {
  if (startsWith(bytes, UTF8_MARK)) return bytes.subarray(UTF8_MARK.length);

  // A program begins with an ASCII character, so the zeros around it tell how wide a unit is.
  const zeros = bytes.subarray(0, 4).filter((byte) => byte === 0).length;
  const isUtf32 =
    startsWith(bytes, UTF32_LITTLE_ENDIAN_MARK) ||
    startsWith(bytes, UTF32_BIG_ENDIAN_MARK) ||
    (zeros === 3 && bytes.length >= 4);
  if (isUtf32) throw unreadable("The file is UTF-32; save it as UTF-8");

  if (startsWith(bytes, UTF16_LITTLE_ENDIAN_MARK)) return fromUtf16(bytes, "utf-16le");
  if (startsWith(bytes, UTF16_BIG_ENDIAN_MARK)) return fromUtf16(bytes, "utf-16be");
  if (bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0)) {
    throw unreadable("The file looks like UTF-16 without a byte-order mark; save it as UTF-8");
  }
  return bytes;
}

function fromUtf16(bytes: Uint8Array, encoding: "utf-16le" | "utf-16be"): Uint8Array {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    return new TextEncoder().encode(decoder.decode(bytes));
  } catch {
    throw unreadable("The file has a UTF-16 byte-order mark but is not valid UTF-16");
  }
}

/** To Luau a NUL ends the source, so whatever follows one would be dropped without a word. */
function rejectTextAfterNul(source: Uint8Array): void {
  const nul = source.indexOf(0);
  if (nul < 0 || source.subarray(nul).every((byte) => byte === 0)) return;
  const before = source.subarray(0, nul);
  throw new CompileError("parse", "The file contains a NUL byte; in a string, write it as \\0", {
    line: before.filter((byte) => byte === LINE_FEED).length + 1,
    column: nul - before.lastIndexOf(LINE_FEED),
  });
}

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function unreadable(message: string): CompileError {
  return new CompileError("parse", message, FILE_START);
}
