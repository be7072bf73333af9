import type { ByteString } from "../byte-string.ts";
import type { Token } from "./token.ts";

const DECIMAL = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEX_OR_BINARY = /^0(?:x[\da-f]+|b[01]+)$/i;

/** The value of a number token, or what is wrong with it. */
export function readNumber(text: ByteString): number | bigint | { problem: string } {
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  if (digits.endsWith("i")) return readInteger(digits.slice(0, -1));
  if (DECIMAL.test(digits)) return Number(digits);
  // Upstream reads these into 64 bits, and saturates.
  if (HEX_OR_BINARY.test(digits)) return Math.min(Number(digits), 2 ** 64);
  return { problem: "Malformed number" };
}

/** Hexadecimal and binary give a bit pattern, and so may set the sign bit. */
function readInteger(digits: string): bigint | { problem: string } {
  const isBitPattern = HEX_OR_BINARY.test(digits);
  if (!isBitPattern && !/^\d+$/.test(digits)) return { problem: "Malformed integer" };
  // The cheap estimate first: BigInt takes more than linear time, and has a size limit.
  const fits = Number(digits) <= 2 ** 64 && BigInt(digits) >> (isBitPattern ? 64n : 63n) === 0n;
  return fits ? BigInt.asIntN(64, BigInt(digits)) : { problem: "Integer overflow" };
}

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u\{[\da-fA-F]{1,16}\}|\d{1,3}|z[ \t-\r]*|\r\n|[^])/g;

const CONTROL_ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\r": "\n",
};

/** The bytes that a string token stands for; undefined if it has a malformed escape. */
export function readString({ kind, text }: Token): ByteString | undefined {
  if (kind === "longString") return text.replaceAll("\r\n", "\n").replace(/^\n/, "");
  if (!text.includes("\\")) return text;
  let isMalformed = false;
  const value = text.replace(ESCAPE, (escape) => {
    const bytes = readEscape(escape[1]!, escape.slice(2));
    isMalformed ||= bytes === undefined;
    return bytes ?? "";
  });
  return isMalformed ? undefined : value;
}

function readEscape(first: string, rest: string): ByteString | undefined {
  if (first === "z") return "";
  if (first === "x") return rest ? String.fromCharCode(parseInt(rest, 16)) : undefined;
  // Upstream keeps only the low 32 bits, which are the last eight digits.
  if (first === "u") return rest ? toUtf8(parseInt(rest.slice(1, -1).slice(-8), 16)) : undefined;
  if (first >= "0" && first <= "9") {
    const byte = Number(first + rest);
    return byte <= 0xff ? String.fromCharCode(byte) : undefined;
  }
  return CONTROL_ESCAPES[first] ?? first;
}

/** Unlike `TextEncoder`, this encodes surrogates as it does any other code point. */
function toUtf8(codePoint: number): ByteString | undefined {
  if (codePoint < 0x80) return String.fromCharCode(codePoint);
  if (codePoint > 0x10ffff) return undefined;
  const trailing = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  const bytes = [((0xff80 >> trailing) & 0xff) | (codePoint >> (6 * trailing))];
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) {
    bytes.push(0x80 | ((codePoint >> shift) & 0x3f));
  }
  return String.fromCharCode(...bytes);
}
