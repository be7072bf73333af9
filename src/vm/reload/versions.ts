// A server reloads one file in each of its VMs. They get the same chunks, and so share compiled code.

import { compileChunk, type Patch } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { haveSameItems } from "../bytes.ts";
import { markAsFile } from "../loading/files.ts";
import { compileWithNames } from "../loading/names.ts";
import { haveSameText, setSource, Source, type Levels } from "../loading/source.ts";
import type { Outline } from "./outline.ts";

/** How many sources are remembered, and how many patches of each. */
const CAPACITY = 4;

const recent: Source[] = [];
const patches = new WeakMap<Source, { patch: Patch; chunk: Chunk }[]>();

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
  const known = recent.find(isSame);
  if (!known && recent.push(source) > CAPACITY) recent.shift();
  return known ?? source;
}

/** @throws {CompileError} */
export function patchChunkOf(
  { source, tree }: Outline,
  patch: Patch,
  onProgress?: () => void,
): Chunk {
  if (!patches.has(source)) patches.set(source, []);
  const known = patches.get(source)!;
  const same = known.find((own) => isSamePatch(own.patch, patch));
  if (same) return same.chunk;
  // Only this compilation counts towards a limit, and not one that recovers names.
  const chunk = compileWithNames((isBrief) =>
    tree.compile(patch, isBrief ? { onProgress, ...source.levels } : source.levels, isBrief),
  );
  setSource(chunk, source);
  if (known.push({ patch, chunk }) > CAPACITY) known.shift();
  return chunk;
}

function isSamePatch(one: Patch, other: Patch): boolean {
  return (["steps", "changedVariables", "changedTables"] as const).every((list) =>
    haveSameItems<object>(one[list], other[list]),
  );
}

/** With the top level as it is written. */
export function plainChunkOf(source: Source): Chunk {
  const chunk = compileChunk(source.bytes, source.levels);
  setSource(chunk, source);
  return chunk;
}
