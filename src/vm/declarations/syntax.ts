// Names and strings as Luau's source has them.

import { stringToBytes } from "../values/strings.ts";

const KEYWORDS = new Set(
  "and break do else elseif end false for function if in local nil not or repeat return then true until while".split(
    " ",
  ),
);
export const INDENT = "  ";

export function isName(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) && !KEYWORDS.has(text);
}

/** Undefined if no type can have a field of that name. */
export function fieldName(key: string): string | undefined {
  if (isName(key)) return key;
  return key.includes("\0") ? undefined : `[${quoted(key)}]`;
}

function quoted(text: string): string {
  const characters = Array.from(stringToBytes(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[^ -~]|["\\]/.test(character) ? `\\${String(byte).padStart(3, "0")}` : character;
  });
  return `"${characters.join("")}"`;
}
