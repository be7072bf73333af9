// `@lune/stdio`.

import { Readable } from "node:stream";
import { stringToBytes } from "../../../index.ts";
import { functionsOf, type Argument } from "../arguments.ts";
import { ByteReader } from "../byte-reader.ts";
import type { Context } from "../context.ts";
import { format } from "../format.ts";
import { prompt } from "../prompt.ts";

// The numbers of their escape sequences.
// oxfmt-ignore
const COLORS = {
  reset: 0, black: 30, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, purple: 35, cyan: 36, white: 37,
};
const STYLES = { reset: 0, bold: 1, dim: 2 };

/** VMs that read one stream must share what has been read ahead. */
const readers = new WeakMap<object, ByteReader>();

export function open(context: Context): object {
  const input = (): ByteReader => readerOf(context.stdin ?? process.stdin);
  const terminal = {
    say: (text: string) => context.stderr(stringToBytes(text)),
    readLine: () => input().line(),
  };
  return {
    format: (...values: unknown[]) => format(context, values),
    ...functionsOf(context, {
      color: (name) => sequenceOf(COLORS, name),
      style: (name) => sequenceOf(STYLES, name),
      write: (text) => void context.stdout(text.bytes()),
      ewrite: (text) => void context.stderr(text.bytes()),
      readLine: terminal.readLine,
      readToEnd: () => input().rest(),
      prompt: (kind, message, detail) => prompt(terminal, kind, message, detail),
    }),
  };
}

function readerOf(source: AsyncIterable<Uint8Array>): ByteReader {
  if (!readers.has(source)) {
    readers.set(
      source,
      new ByteReader(source instanceof Readable ? source : Readable.from(source)),
    );
  }
  return readers.get(source)!;
}

function sequenceOf(codes: Record<string, number>, name: Argument): string {
  return `\x1b[${codes[name.choice(Object.keys(codes))]}m`;
}
