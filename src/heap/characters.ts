// ASCII by name, since `"a".charCodeAt(0)` is not a constant to AssemblyScript. The classes are those
// of C's default locale.

export enum Char {
  Null = 0,
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  Exclamation = 33,
  Quote = 34,
  Hash = 35,
  Dollar = 36,
  Percent = 37,
  Ampersand = 38,
  Apostrophe = 39,
  OpenParenthesis = 40,
  CloseParenthesis = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  Equals = 61,
  Greater = 62,
  Question = 63,
  At = 64,
  A = 65,
  B = 66,
  E = 69,
  G = 71,
  H = 72,
  I = 73,
  J = 74,
  L = 76,
  M = 77,
  S = 83,
  T = 84,
  U = 85,
  W = 87,
  X = 88,
  Y = 89,
  Z = 90,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  Caret = 94,
  Underscore = 95,
  Backtick = 96,
  a = 97,
  b = 98,
  c = 99,
  d = 100,
  e = 101,
  f = 102,
  g = 103,
  h = 104,
  i = 105,
  j = 106,
  l = 108,
  m = 109,
  n = 110,
  o = 111,
  p = 112,
  q = 113,
  r = 114,
  s = 115,
  t = 116,
  u = 117,
  v = 118,
  w = 119,
  x = 120,
  y = 121,
  z = 122,
  OpenBrace = 123,
  Bar = 124,
  CloseBrace = 125,
  Tilde = 126,
}

/** Set in a small letter, and clear in its capital. */
export const CASE_BIT = 0x20;
export const LETTER_COUNT = 26;

/** @inline */
export function readByte(address: usize): i32 {
  return i32(load<u8>(address));
}

/** @inline */
export function isDigit(byte: i32): bool {
  return u32(byte - Char.Zero) < 10;
}

/** @inline */
export function isSpace(byte: i32): bool {
  return byte == Char.Space || u32(byte - Char.Tab) <= u32(Char.Return - Char.Tab);
}

/**
 * What a digit or a letter is worth in bases up to 36. Any other byte gives more than that.
 * @inline
 */
export function digitValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - Char.Zero;
  return (((byte | CASE_BIT) - Char.a) & 0xff) + 10;
}
