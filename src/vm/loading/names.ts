// The names of a chunk's variables, which are recovered by compiling its source again.

import {
  CompileError,
  compileNamed,
  type FunctionNames,
  type NamedChunk,
} from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { textOf } from "../bytes.ts";
import { sourceOf } from "./source.ts";

export type { FunctionNames };
export type Names = readonly FunctionNames[];

/** In place of a place in the source, for bytecode. */
const NOWHERE = -1;

type Compile = (isBrief: boolean) => NamedChunk;

const known = new WeakMap<Chunk, Names | undefined>();
const brief = new WeakMap<Chunk, Names | undefined>();
const compilers = new WeakMap<Chunk, Compile>();

/** By proto. Bytecode has names only if it was compiled with a `debugLevel` of 2. */
export function namesOf(chunk: Chunk): Names | undefined {
  if (!known.has(chunk)) known.set(chunk, recover(chunk, false) ?? fromBytecode(chunk));
  return known.get(chunk);
}

/** At least the upvalues, and all that the top level has. It takes half the time. */
export function briefNamesOf(chunk: Chunk): Names | undefined {
  if (known.has(chunk)) return known.get(chunk);
  if (!brief.has(chunk)) brief.set(chunk, recover(chunk, true));
  return brief.get(chunk);
}

/** For a chunk that has come from a save. */
export function setNames(chunk: Chunk, names: Names): void {
  known.set(chunk, names);
}

/** Makes a chunk that its source alone would not give, and remembers how. */
export function compileWithNames(compile: Compile): Chunk {
  const { chunk, names } = compile(true);
  brief.set(chunk, names);
  compilers.set(chunk, compile);
  return chunk;
}

function recover(chunk: Chunk, isBrief: boolean): Names | undefined {
  const source = sourceOf(chunk);
  try {
    const named =
      compilers.get(chunk)?.(isBrief) ??
      (source && compileNamed(source.bytes, source.levels, isBrief));
    return named?.names;
  } catch (error) {
    // `loadstring` takes some text that a file may not have.
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

function fromBytecode({ protos, strings }: Chunk): Names | undefined {
  if (!protos.some(({ debug }) => debug)) return undefined;
  const variable = (name: number | undefined): { name: string; declaration: number } => ({
    name: name === undefined ? "?" : textOf(strings[name]!),
    declaration: NOWHERE,
  });
  return protos.map(({ debug }) => ({
    start: NOWHERE,
    locals: debug?.locals.map((local) => ({ ...local, ...variable(local.name) })) ?? [],
    upvalues: debug?.upvalues.map((name) => ({ ...variable(name), isReassigned: true })) ?? [],
    constants: [],
    statements: [],
    inlinedCalls: [],
  }));
}
