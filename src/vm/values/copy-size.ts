// A script decides what `toJS` has to copy, and a JavaScript heap that overflows ends the process.

import { LuauError } from "../error.ts";

// About what each takes in V8.
export const CONTAINER_BYTES = 160;
export const SLOT_BYTES = 16;
export const ENTRY_BYTES = 48;
export const STRING_BYTES = 32;
/** The text is built in pieces, and then joined. */
export const JSON_BYTES_PER_CHARACTER = 4;

const MAX_COPY_BYTES = 2 ** 30;
/** No table is larger as a copy by so much, unless it is copied many times over. */
const MAX_GROWTH = 32;

export function copyLimitFor(memoryBytes: number): number {
  return Math.min(MAX_GROWTH * memoryBytes, MAX_COPY_BYTES);
}

export function refuseCopy(limit: number): never {
  const megabytes = Math.round(limit / 2 ** 20);
  throw new LuauError("memory", `the value is too large to copy: the limit is ${megabytes} MiB`);
}

/**
 * JSON repeats whatever is shared, so its text can double with each table. This gives the least length of that
 * text. `JSON.stringify` refuses a cycle by itself.
 */
export function jsonLengthOf(root: object): number {
  const lengths = new Map<unknown, number>();
  const lengthOf = (value: unknown): number =>
    typeof value === "string" ? value.length : (lengths.get(value) ?? 1);
  // Each is visited twice: to open it, and when all that it holds is known.
  const stack: [container: object, isOpen: boolean][] = [[root, false]];
  for (let top; (top = stack.pop());) {
    const [container, isOpen] = top;
    if (isOpen) {
      let length = 1;
      if (!Array.isArray(container)) for (const key in container) length += key.length;
      for (const value of Object.values(container)) length += 1 + lengthOf(value);
      lengths.set(container, length);
    } else if (!lengths.has(container)) {
      lengths.set(container, 1);
      stack.push([container, true]);
      for (const value of Object.values(container))
        if (typeof value === "object" && value !== null) stack.push([value, false]);
    }
  }
  return lengthOf(root);
}
