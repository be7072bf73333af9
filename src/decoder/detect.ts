import { TypesVersion } from "./format.ts";

const TAB = 0x09;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
/** After a blank it takes two more bytes, `--`, before source may hold anything it likes. */
const TELLING_BYTES = 3;

/**
 * Tells bytecode from source by content. No valid source passes for bytecode, and bytecode that is
 * damaged or of an unsupported version still does, so that `decode` gets to say what is wrong.
 */
export function looksLikeBytecode(bytes: Uint8Array): boolean {
  const [first, second = SPACE] = bytes;
  if (first === undefined) return false;
  // Versions 9 to 13 are also blanks, so there the bytes that follow decide.
  if (first < SPACE) return bytes.subarray(0, TELLING_BYTES).some(isNeverInSource);
  return second >= TypesVersion.Signatures && second <= TypesVersion.UserdataNames;
}

/** Outside strings and comments, that is. */
function isNeverInSource(byte: number): boolean {
  return byte < SPACE && (byte < TAB || byte > CARRIAGE_RETURN);
}
