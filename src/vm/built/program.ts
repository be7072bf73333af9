// A built program, as a VM runs it. Its chunks are read when they are first required.

import { chunkOfImage, decode, type Chunk } from "../../decoder/index.ts";
import { readBuiltFile, type Contents, type ModuleListing } from "../../jit/stored/built-file.ts";
import { readWordsPart, unpackParts } from "../../jit/stored/parts.ts";
import { PREBUILT } from "../../jit/stored/prebuilt.ts";
import { addOutcomes, type StoredOutcomes } from "../../jit/stored/stored-code.ts";
import { readUnits } from "../../jit/stored/unit-format.ts";

const byModule = new WeakMap<WebAssembly.Module, BuiltProgram>();
const byChunk = new WeakMap<Chunk, BuiltProgram>();

export class BuiltProgram {
  /** Why this release cannot use its code, if it cannot. */
  readonly staleness: string | undefined;
  readonly #module: WebAssembly.Module;
  readonly #contents: Contents;
  readonly #chunks: Chunk[] = [];
  readonly #byName = new Map<string, ModuleListing>();

  /** @throws {BuiltFileError} */
  static of(module: WebAssembly.Module): BuiltProgram {
    if (!byModule.has(module)) byModule.set(module, new BuiltProgram(module));
    return byModule.get(module)!;
  }

  static owning(chunk: Chunk | undefined): BuiltProgram | undefined {
    return chunk && byChunk.get(chunk);
  }

  private constructor(module: WebAssembly.Module) {
    const { staleness, ...contents } = readBuiltFile(module);
    this.#module = module;
    this.#contents = contents;
    this.staleness = staleness;
    for (const listing of contents.manifest.modules.slice(1))
      this.#byName.set(listing.name, listing);
  }

  get script(): ModuleListing {
    return this.#contents.manifest.modules[0]!;
  }

  get chunks(): Chunk[] {
    return this.#contents.manifest.modules.map((listing) => this.chunkOf(listing));
  }

  /** The module that a request of one of its chunks led to when it was built. */
  resolve(chunk: Chunk, from: string, request: string): ModuleListing | undefined {
    const { modules } = this.#contents.manifest;
    const named = this.#byName.get(from);
    // The host may have given the script any name.
    const requirer = named && this.#chunks[named.chunk] === chunk ? named : this.script;
    const found = requirer.requires.find(([known]) => known === request);
    return found && modules[found[1]];
  }

  moduleNamed(name: string): ModuleListing | undefined {
    return this.#byName.get(name);
  }

  /** Tells the module from all others, of any program. */
  idOf(listing: ModuleListing): string {
    const { id, modules } = this.#contents.manifest;
    return `\0${id} ${modules.indexOf(listing)}`;
  }

  /** @throws {BytecodeError} */
  chunkOf({ chunk: index }: ModuleListing): Chunk {
    return (this.#chunks[index] ??= this.#read(index));
  }

  #read(index: number): Chunk {
    const { manifest, bytecode, code } = this.#contents;
    const [image, units] = code[index] ? unpackParts(code[index]) : [];
    const chunk = image ? chunkOfImage(readWordsPart(image)) : decode(bytecode[index]!);
    const outcomes: StoredOutcomes = new Map();
    addOutcomes(outcomes, units ? readUnits(units) : [], {
      isRelinkable: true,
      compile: () => this.#module,
      chunkWith: (id) => this.#chunks[Number(id)],
    });
    PREBUILT.set(chunk, { mode: manifest.jit, outcomes });
    byChunk.set(chunk, this);
    return chunk;
  }
}
