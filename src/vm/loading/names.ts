// The names of a chunk's variables, which are recovered by compiling its source again.

import { CompileError, compileNamed, type FunctionNames } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { textOf } from "../bytes.ts";
import { sourceOf } from "./source.ts";

export type { FunctionNames };
export type Names = readonly FunctionNames[];

/** In place of a place in the source, for bytecode. */
const NOWHERE = -1;

const known = new WeakMap<Chunk, Names | undefined>();

/** By proto. Bytecode has names only if it was compiled with a `debugLevel` of 2. */
export function namesOf(chunk: Chunk): Names | undefined {
  if (!known.has(chunk)) known.set(chunk, recover(chunk) ?? fromBytecode(chunk));
  return known.get(chunk);
}

/** For a chunk that compiling its source again would not give. */
export function setNames(chunk: Chunk, names: Names): void {
  known.set(chunk, names);
}

function recover(chunk: Chunk): Names | undefined {
  const source = sourceOf(chunk);
  try {
    return source && compileNamed(source.bytes, source.levels).names;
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
