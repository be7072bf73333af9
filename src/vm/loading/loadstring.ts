import { Tag } from "../../abi/tags.ts";
import { CompileError, compileChunk } from "../../compiler/index.ts";
import { joinBytes, textOf } from "../bytes.ts";
import type { Environments } from "../environments.ts";
import type { Machine } from "../machine.ts";
import { ChunkCache } from "./chunk-cache.ts";
import { chunkNameOf } from "./chunk-name.ts";
import type { Origin, Sources } from "./sources.ts";

/** Compiling takes about this many times the source's size, on JavaScript's heap. */
const COMPILER_BYTES_PER_SOURCE_BYTE = 32;
/** No system has longer paths, and the host keeps those that scripts claim. */
const MAX_PATH_LENGTH = 4096;

/** Apart from the host's programs, which no script may push out of their cache. */
const loadedStrings = new ChunkCache(1_000_000);

/** `loadstring` takes only source: bytecode could be made to say what no program can. */
export function loadstring(
  { core, stack }: Machine,
  sources: Sources,
  environments: Environments,
  memoryBytes: number,
): number {
  const source = stack.checkString(1);
  if (source.length * COMPILER_BYTES_PER_SOURCE_BYTE > memoryBytes) core.raiseOutOfMemory();
  const label = stack.optionalString(2) ?? source;
  core.lookAtClock();
  try {
    const chunk = loadedStrings.chunkOf(source, sources.options, compileChunk);
    const closure = sources.load(chunk, label, environments.currentScope, claimIn(label));
    return stack.push(Tag.Function, closure);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const message = joinBytes(chunkNameOf(label), `:${error.line}: `, error.messageBytes);
    return stack.push(Tag.Nil) + stack.pushString(message);
  }
}

/** As upstream has it, `=stdin` stands for a file in the working directory. */
function claimIn(label: Uint8Array): Origin | undefined {
  const text = label.length > MAX_PATH_LENGTH ? "" : textOf(label);
  const namesFile = text.startsWith("@") || text === "=stdin";
  return namesFile ? { path: text.slice(1), isClaimed: true } : undefined;
}
