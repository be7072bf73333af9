// A server reloads one file in each of its VMs. They get the same chunks, and so share compiled code.

import { compileChunk } from "../../compiler/index.ts";
import type { NamedChunk } from "../../compiler/notes.ts";
import { imageOf, type Chunk } from "../../decoder/index.ts";
import { haveSameItems } from "../bytes.ts";
import { markAsFile } from "../loading/files.ts";
import { setNames } from "../loading/names.ts";
import { haveSameText, setSource, Source, type Levels } from "../loading/source.ts";

/** How many sources are remembered, and how many patches of each. */
const CAPACITY = 4;

const recent: Source[] = [];
const patches = new WeakMap<Source, NamedChunk[]>();

/** @throws {CompileError} for a file that cannot be read. */
export function sourceFor(program: string | Uint8Array, levels: Levels): Source {
  const source = new Source(
    typeof program === "string" ? program : new Uint8Array(program),
    levels,
  );
  // One that cannot be read must not be remembered.
  void source.bytes;
  markAsFile(source);
  const isSame = (known: Source): boolean =>
    JSON.stringify(known.levels) === JSON.stringify(levels) && haveSameText(known, source);
  return remembered(recent, source, isSame);
}

export function patchChunkOf(source: Source, patch: NamedChunk): NamedChunk {
  setSource(patch.chunk, source);
  setNames(patch.chunk, patch.names);
  if (!patches.has(source)) patches.set(source, []);
  const { words } = imageOf(patch.chunk);
  const upvaluesOf = ({ names }: NamedChunk): string =>
    JSON.stringify(names.map((own) => own.upvalues));
  const isSame = (known: NamedChunk): boolean =>
    haveSameItems(imageOf(known.chunk).words, words) && upvaluesOf(known) === upvaluesOf(patch);
  return remembered(patches.get(source)!, patch, isSame);
}

/** With the top level as it is written. */
export function plainChunkOf(source: Source): Chunk {
  const chunk = compileChunk(source.bytes, source.levels);
  setSource(chunk, source);
  return chunk;
}

function remembered<Item>(list: Item[], item: Item, isSame: (known: Item) => boolean): Item {
  const known = list.find(isSame);
  if (!known && list.push(item) > CAPACITY) list.shift();
  return known ?? item;
}
