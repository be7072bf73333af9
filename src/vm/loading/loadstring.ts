import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { CompileError, compileChunk } from "../../compiler/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { joinBytes } from "../bytes.ts";
import type { Environments } from "../environments.ts";
import type { Machine } from "../machine.ts";
import { loadedStrings } from "./loaded-strings.ts";
import type { Origin, Sources } from "./sources.ts";

/** Compiling takes about this many times the source's size, on JavaScript's heap. */
const COMPILER_BYTES_PER_SOURCE_BYTE = 32;
/** No system has longer paths, and the host keeps those that scripts claim. */
const MAX_PATH_LENGTH = 4096;
const STDIN = "=stdin";

/** `loadstring` takes only source: bytecode could be made to say what no program can. */
export function loadstring(
  { core, heap, stack, hostMemory }: Machine,
  sources: Sources,
  environments: Environments,
  memoryBytes: number,
): number {
  const source = core.checkString(1);
  const length = heap.get(Layout.LuauString.length, source);
  if (length * COMPILER_BYTES_PER_SOURCE_BYTE > memoryBytes) core.raiseOutOfMemory();
  const label = heap.tagOf(stack.at(2)) === Tag.Nil ? source : core.checkString(2);
  core.lookAtClock();
  try {
    const options = sources.optionsForStrings;
    const chunk = loadedStrings.chunkOf(heap.stringBytes(source), options, compileChunk);
    hostMemory?.noteSource(chunk, length);
    const closure = sources.load(chunk, label, environments.currentScope, claimIn(heap, label));
    return stack.push(Tag.Function, closure);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const chunkName = heap.stringBytes(core.chunkNameOf(label));
    const message = joinBytes(chunkName, `:${error.line}: `, error.messageBytes);
    return stack.push(Tag.Nil) + stack.pushString(message);
  }
}

/** As upstream has it, `=stdin` stands for a file in the working directory. */
function claimIn(heap: Heap, label: Address): Origin | undefined {
  const length = heap.get(Layout.LuauString.length, label);
  const kind = String.fromCharCode(heap.bytes[(label >>> 0) + SIZE_OF.LuauString]!);
  if (kind === "@" ? length > MAX_PATH_LENGTH : kind !== "=" || length !== STDIN.length)
    return undefined;
  const text = heap.stringText(label);
  const namesFile = kind === "@" || text === STDIN;
  return namesFile ? { path: text.slice(1), isClaimed: true } : undefined;
}
