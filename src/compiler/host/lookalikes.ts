import type { ByteString } from "../byte-string.ts";

/**
 * Characters that get into source by way of word processors and other keyboard layouts, by the
 * ASCII that they pass for. Unicode's compatibility forms supply the rest.
 */
const LOOKALIKES: Readonly<Record<string, string>> = {
  '"': "\u201c\u201d\u201f\u2033\u2036\u02ba\u02dd",
  "'": "\u2018\u2019\u201b\u2032\u2035\u00b4\u02b9\u02bb\u02bc",
  "-": "\u2010\u2011\u2012\u2013\u2043\u2212",
  ",": "\u201a\u00b8",
  "/": "\u2044\u2215",
  "*": "\u204e\u2217",
  ":": "\u2236",
  "<": "\u2039",
  ">": "\u203a",
  "^": "\u02c6",
  "~": "\u02dc\u223c",
  " ": "\u2028\u2029",
  A: "\u0391\u0410",
  B: "\u0392\u0412",
  C: "\u0421",
  E: "\u0395\u0415",
  H: "\u0397\u041d",
  K: "\u039a\u041a",
  M: "\u039c\u041c",
  O: "\u039f\u041e",
  P: "\u03a1\u0420",
  T: "\u03a4\u0422",
  X: "\u03a7\u0425",
  Y: "\u03a5\u0423",
  a: "\u03b1\u0430",
  c: "\u0441",
  e: "\u0435",
  i: "\u03b9\u0456",
  o: "\u03bf\u043e",
  p: "\u03c1\u0440",
  x: "\u00d7\u0445",
  y: "\u03b3\u0443",
};

const MAX_CODE_POINT = 0x10ffff;

/** Names the character that `bytes` begins with, for an error message. */
export function describeNonAscii(bytes: ByteString): string {
  const codePoint = firstCodePoint(bytes);
  if (!codePoint) return "invalid UTF-8 sequence";
  const description = `Unicode character U+${codePoint.toString(16)}`;
  const meant = codePoint <= MAX_CODE_POINT && lookalikeOf(String.fromCodePoint(codePoint));
  return meant ? `${description} (did you mean '${meant}'?)` : description;
}

function lookalikeOf(character: string): string | undefined {
  const listed = Object.keys(LOOKALIKES).find((ascii) => LOOKALIKES[ascii]!.includes(character));
  if (listed !== undefined) return listed;
  const plain = character.normalize("NFKC");
  return plain !== character && /^[ -~]+$/.test(plain) ? plain : undefined;
}

function firstCodePoint(bytes: ByteString): number | undefined {
  const lead = bytes.charCodeAt(0);
  const length = Math.clz32(~(lead << 24));
  if (length < 2 || length > 4) return undefined;
  let codePoint = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const byte = bytes.charCodeAt(index);
    if (byte >> 6 !== 0b10) return undefined;
    codePoint = (codePoint << 6) | (byte & 0x3f);
  }
  return codePoint;
}
