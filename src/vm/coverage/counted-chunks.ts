// The twin of a chunk that has counters. It is compiled from the chunk's source, but the chunk need not be what that
// compiles to: a reload makes its own top level, and a save may be from another release. So they are compared first.

import { compileChunk, CompileError } from "../../compiler/index.ts";
import { imageOf, type Chunk, type Proto } from "../../decoder/index.ts";
import type { CodeStore } from "../../jit/stored/code-store.ts";
import { LuauError } from "../error.ts";
import { chunkOf } from "../loading/host-programs.ts";
import { setSource, sourceOf, type Source } from "../loading/source.ts";

export interface Twin {
  readonly chunk: Chunk;
  /** Some function of it has no counters, since it is not what its source compiles to. */
  readonly isPartial: boolean;
}

// Going back and forth between the same two chunks finds their compiled code again.
const twins = new WeakMap<Chunk, Twin | undefined>();
const originals = new WeakMap<Chunk, Chunk>();

/** Undefined if the chunk has no source, or one that does not compile. */
export function twinOf(original: Chunk, store: CodeStore | undefined): Twin | undefined {
  if (twins.has(original)) return twins.get(original);
  const source = sourceOf(original);
  let twin: Twin | undefined;
  try {
    twin = source && compileTwin(original, source, store);
  } catch (error) {
    if (!(error instanceof CompileError || error instanceof LuauError)) throw error;
  }
  twins.set(original, twin);
  if (twin) originals.set(twin.chunk, original);
  return twin;
}

/** Undefined unless the chunk is a twin. */
export function originalOf(chunk: Chunk): Chunk | undefined {
  return originals.get(chunk);
}

function compileTwin(
  original: Chunk,
  { bytes, levels }: Source,
  store: CodeStore | undefined,
): Twin {
  const plain = compileChunk(bytes, levels);
  const counted = chunkOf(bytes, "", { ...levels, hasCounters: true }, store);
  if (areSame(imageOf(plain).words, imageOf(original).words))
    return { chunk: counted, isPartial: false };

  let isPartial = false;
  const protos = original.protos.map((proto, index): Proto => {
    const other = plain.protos[index];
    if (!other || !areSame(proto.code, other.code)) {
      isPartial ||= index !== original.main;
      return proto;
    }
    const { code, lines } = counted.protos[index]!;
    return { ...proto, code, lines, debug: undefined };
  });
  const { version, typesVersion, strings, main } = original;
  const chunk = { version, typesVersion, strings, protos, main };
  setSource(chunk, sourceOf(counted)!);
  return { chunk, isPartial };
}

function areSame(left: Int32Array | Uint32Array, right: Int32Array | Uint32Array): boolean {
  return left.length === right.length && left.every((word, index) => word === right[index]);
}
