// Finds the parts of a save, by `docs/save-format.md` and without the reader.

import { HEADER_BYTES, SaveReader } from "../../src/vm/saving/format.ts";

/** Where each begins and ends. */
export function sectionsOf(save) {
  const input = new SaveReader(save);
  const [block, count, byte] = ["block", "varint", "byte"].map((kind) => () => input[kind](""));
  const each = (...fields) => input.list("", () => fields.forEach((read) => read()));
  const external = () => {
    const kind = byte();
    const fields = { 0: [count, count], 5: [count], 7: [block, block] }[kind] ?? [block];
    for (const read of fields) read();
  };
  const readers = {
    header: () => input.skip(HEADER_BYTES, ""),
    runtime() {
      input.float64("");
      block();
      each(block);
      each(block);
      each(block, block, byte);
      each(block, () => byte() && (block(), byte()), block);
    },
    sources: () => each(block),
    files: () => each(block, count, byte, byte, () => byte() && (block(), block(), block())),
    chunks: () => each(count, block),
    loads: () => each(count, block),
    externals: () => each(external),
    instances: block,
    roots: block,
    graph: () => input.skip(input.remaining, ""),
  };
  return Object.fromEntries(
    Object.entries(readers).map(([name, read]) => [name, [input.offset, (read(), input.offset)]]),
  );
}
