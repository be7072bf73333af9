// The scripts and modules that a VM has loaded, by name, for a reload to go by. A file of data leaves no
// function behind, so this is all that is left of its source.

import type { Address } from "../../bridge/core.ts";
import { RewindableMap, type Rewindable } from "../rewinding.ts";
import type { Source } from "./source.ts";

/** How `require` has come to a module. */
export interface Finding {
  readonly id: string;
  readonly request: string;
  readonly from: string;
}

export interface LoadedFile {
  readonly name: string;
  /** That of the last version. Undefined for bytecode. */
  readonly source: Source | undefined;
  /** Undefined for a script. */
  readonly finding: Finding | undefined;
  /** It was last loaded into the shared globals, or among the shared modules. */
  readonly isShared: boolean;
  /** A reload has brought every instance of it to this version. */
  readonly isReloaded: boolean;
}

/** Of the files that may be gone from the VM, the last are kept up to this size. */
const SPARE_SIZE = 2_000_000;
/** What a file counts for besides its source, so that tiny ones are bounded too. */
const FILE_SIZE = 10_000;
/** Of JavaScript's heap, for a module. */
const FINDING_BYTES = 600;

const fileSources = new WeakSet<Source>();

/** `loadstring` can give its chunk any name, but that does not make it a version of the file. */
export function isOfFile(source: Source): boolean {
  return fileSources.has(source);
}

export function markAsFile(source: Source): void {
  fileSources.add(source);
}

export class Files implements Rewindable<Map<string, LoadedFile>> {
  readonly #byName = new RewindableMap<string, LoadedFile>();
  readonly #chunkNameOf: (name: string) => Address;
  readonly #chunkNamesInUse: () => Set<Address>;
  /** How much more may be added before those that are gone are looked for. */
  #room = 2 * SPARE_SIZE;
  #bytesOfModules: number | undefined = 0;

  constructor(chunkNameOf: (name: string) => Address, chunkNamesInUse: () => Set<Address>) {
    this.#chunkNameOf = chunkNameOf;
    this.#chunkNamesInUse = chunkNamesInUse;
  }

  /** What scripts have made the host keep by requiring them, without their sources, which the host has chosen. */
  get bytesOfModules(): number {
    return (this.#bytesOfModules ??= [...this.values()].reduce(
      (sum, { finding }) => sum + bytesOfFinding(finding),
      0,
    ));
  }

  values(): Iterable<LoadedFile> {
    return this.#byName.values();
  }

  /** By its name, or else by a module's id or the request that led to it, if only one has that. */
  find(name: string): LoadedFile | undefined {
    const named = this.#byName.get(name);
    if (named) return named;
    const found = [...this.values()].filter(
      ({ finding }) => finding?.id === name || finding?.request === name,
    );
    return found.length === 1 ? found[0] : undefined;
  }

  note(file: LoadedFile): void {
    const { name, source } = file;
    const known = this.#byName.get(name);
    const isSame = known?.source === source && known?.isShared === file.isShared;
    if (isSame && !file.finding && !known.finding && !known.isReloaded) return;
    if (source) markAsFile(source);
    this.#room -= sizeOf(file) - (known ? sizeOf(known) : 0);
    if (this.#bytesOfModules !== undefined)
      this.#bytesOfModules += bytesOfFinding(file.finding) - bytesOfFinding(known?.finding);
    if (this.#room < 0) this.#prune();
    this.#byName.set(name, file);
  }

  /** Keeps those that `isKept` is true of. */
  filter(isKept: (file: LoadedFile) => boolean): void {
    this.#byName.keepOnly([...this.values()].filter(isKept).map(({ name }) => name));
    this.#bytesOfModules = undefined;
  }

  save(): Map<string, LoadedFile> {
    return this.#byName.save();
  }

  restore(saved: Map<string, LoadedFile>): void {
    this.#byName.restore(saved);
    this.#bytesOfModules = undefined;
  }

  #prune(): void {
    const inUse = this.#chunkNamesInUse();
    const kept = new Set<LoadedFile>();
    let spare = SPARE_SIZE;
    this.#room = SPARE_SIZE;
    for (const file of [...this.values()].reverse()) {
      const isThere = (file.finding && file.isShared) || inUse.has(this.#chunkNameOf(file.name));
      if (isThere) this.#room += sizeOf(file);
      if (isThere || (spare -= sizeOf(file)) >= 0) kept.add(file);
    }
    this.filter((file) => kept.has(file));
  }
}

export function bytesOfFinding(finding: Finding | undefined): number {
  return finding ? FINDING_BYTES + finding.request.length + finding.id.length : 0;
}

function sizeOf({ source }: LoadedFile): number {
  return FILE_SIZE + (source?.size ?? 0);
}
