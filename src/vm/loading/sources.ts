import type { Address } from "../../bridge/core.ts";
import { CompileError, compileChunk, type CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { Tag } from "../../abi/tags.ts";
import { joinBytes, textOf, type Bytes } from "../bytes.ts";
import type { ChunkCache } from "./chunk-cache.ts";
import { chunkNameOf } from "./chunk-name.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";

/** The label of code that was typed or piped in. */
export const STDIN_LABEL = "=stdin";
/** With fewer labels than this, those of collected chunks are not worth looking for. */
const MIN_PRUNING_SIZE = 100;

/** Loads chunks by their labels (see `chunk-name.ts`), and remembers which came from files. */
export class Sources {
  readonly options: CompileOptions;
  readonly #machine: Machine;
  /** By chunk name, which is all that a proto keeps. */
  readonly #labels = new RewindableMap<string, string>();
  #pruningSize = MIN_PRUNING_SIZE;

  constructor(machine: Machine, options: CompileOptions = {}) {
    this.#machine = machine;
    this.options = options;
    machine.track(this.#labels);
  }

  /** Gives a closure, as `Machine.load` does. */
  load(chunk: Chunk, label: Bytes, environment: Address): Address {
    const name = chunkNameOf(label);
    const text = textOf(label);
    if (this.#labels.size >= this.#pruningSize) this.#pruneLabels();
    if (text.startsWith("@") || text === STDIN_LABEL) this.#labels.set(textOf(name), text);
    return this.#machine.load(chunk, name, environment);
  }

  /** The label of a chunk that came from a file or from standard input. */
  fileLabelOf(chunkName: Uint8Array): string | undefined {
    return this.#labels.get(textOf(chunkName));
  }

  /** A host may give every script that it ever loads a new name. */
  #pruneLabels(): void {
    const { heap } = this.#machine;
    const names = new Set<Address>();
    let proto = heap.state(Layout.State.protos);
    for (; proto !== 0; proto = heap.get(Layout.Proto.nextProto, proto)) {
      names.add(heap.get(Layout.Proto.chunkName, proto));
    }
    this.#labels.keepOnly(Array.from(names, (name) => textOf(heap.stringBytes(name))));
    this.#pruningSize = MIN_PRUNING_SIZE + 2 * this.#labels.size;
  }
}

/** The error as scripts see it: `name:line: message`. */
export function describeCompileError(error: CompileError, label: Bytes): Uint8Array {
  return joinBytes(chunkNameOf(label), `:${error.line}: `, error.messageBytes);
}

export interface LoadstringOptions {
  /** For longer source there is not enough memory. */
  readonly maxLength?: number;
  /** Whether a label such as `@path` is remembered, so that the code can require from there. */
  readonly namesFiles?: boolean;
  readonly cache?: ChunkCache;
}

/** `loadstring` takes only source: bytecode could be made to say what no program can. */
export function defineLoadstring(
  machine: Machine,
  sources: Sources,
  { maxLength = Infinity, namesFiles = true, cache }: LoadstringOptions = {},
): void {
  const { core, heap, stack } = machine;
  machine.defineFunction("loadstring", () => {
    const source = stack.checkString(1);
    if (source.length > maxLength) core.raiseOutOfMemory();
    const label = stack.optionalString(2) ?? source;
    core.lookAtClock();
    const globals = heap.get(Layout.Thread.globals, heap.state(Layout.State.thread));
    try {
      const { options } = sources;
      const chunk = cache?.chunkOf(source, options, compileChunk) ?? compileChunk(source, options);
      const closure = namesFiles
        ? sources.load(chunk, label, globals)
        : machine.load(chunk, chunkNameOf(label), globals);
      return stack.push(Tag.Function, closure);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      return stack.push(Tag.Nil) + stack.pushString(describeCompileError(error, label));
    }
  });
}
