import type { Address } from "../../bridge/core.ts";
import type { CompileOptions } from "../../compiler/index.ts";
import type { Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import type { CodeStore } from "../../jit/stored/code-store.ts";
import { textOf, type Bytes } from "../bytes.ts";
import type { Environments, Scope } from "../environments.ts";
import type { Libraries } from "../libraries.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import { bytesOfFinding, Files, type Finding } from "./files.ts";
import { sourceOf, type Levels } from "./source.ts";

/** The file that a chunk came from. */
export interface Origin {
  readonly path: string;
  /** Only a script says so, by the chunk name that it gave `loadstring`. */
  readonly isClaimed: boolean;
}

/** With fewer origins than this, those of collected chunks are not worth looking for. */
const MIN_PRUNING_SIZE = 100;
/** Besides its path. */
const ORIGIN_BYTES = 500;
/** What the compiler's work between two of its reports counts for. */
export const STEPS_PER_COMPILER_REPORT = 2000;

/** Every chunk comes into a VM through here. It remembers where each came from. */
export class Sources {
  /** For what scripts ask to be compiled, which counts towards their limits. */
  readonly options: CompileOptions;
  /** What `loadstring` compiles may run after a library has been replaced. */
  readonly optionsForStrings: CompileOptions;
  /** Where the host's programs and modules outlive the process. */
  readonly store: CodeStore | undefined;
  readonly levels: Levels;
  readonly files = new Files(
    (name) => this.chunkNameOf(name),
    () => this.#chunkNamesInUse(),
  );
  readonly #machine: Machine;
  readonly #libraries: Libraries;
  readonly #environments: Environments;
  /** By chunk name, which is all that a frame or a message has. */
  readonly origins = new RewindableMap<string, Origin>();
  #pruningSize = MIN_PRUNING_SIZE;

  constructor(
    machine: Machine,
    libraries: Libraries,
    environments: Environments,
    levels: Levels,
    store: CodeStore | undefined,
  ) {
    this.store = store;
    this.levels = levels;
    this.#machine = machine;
    this.#libraries = libraries;
    this.#environments = environments;
    this.options = {
      ...levels,
      onProgress: () => machine.core.chargeSteps(STEPS_PER_COMPILER_REPORT),
    };
    this.optionsForStrings = { hasMutableLibraries: true, ...this.options };
    machine.track(this.origins);
    machine.track(this.files);
    machine.hostMemory?.include(() => this.files.bytesOfModules);
  }

  /** Loads the host's script or module of this name, and gives a closure as `Machine.load` does. */
  loadFile(chunk: Chunk, path: string, scope: Scope, finding?: Finding): Address {
    const environments = this.#environments;
    const { shared } = environments;
    const isShared = finding
      ? environments.modulesOf(scope.environment) === environments.modulesOf(shared)
      : scope.globals === shared;
    this.files.note({ name: path, source: sourceOf(chunk), finding, isShared, isReloaded: false });
    this.#machine.hostMemory?.noteGrowth(bytesOfFinding(finding));
    return this.load(chunk, this.#labelOf(path), scope, { path, isClaimed: false });
  }

  /** The string that the protos of a file have. */
  chunkNameOf(path: string): Address {
    return this.#machine.core.chunkNameOf(this.#labelOf(path)) >>> 0;
  }

  /** `label` is a string: see `interp/loading/chunk-name.ts`. */
  load(chunk: Chunk, label: Address, scope: Scope, origin: Origin | undefined): Address {
    const { globals, environment } = scope;
    const { shared } = this.#environments;
    const { core, heap } = this.#machine;
    const chunkName = core.chunkNameOf(label) >>> 0;
    if (origin) this.#remember(heap.stringText(chunkName), origin);
    this.#libraries.admit(chunk);
    this.#environments.admit(chunk, scope);
    return this.#machine.load(chunk, {
      chunkName,
      globals,
      home: globals === shared && environment === shared ? 0 : environment,
      replaceable: this.#libraries.replaceable,
      claimedBytes: origin?.isClaimed ? ORIGIN_BYTES + 2 * origin.path.length : 0,
    });
  }

  originOf(chunkName: Bytes): Origin | undefined {
    return this.origins.get(textOf(chunkName));
  }

  #labelOf(path: string): Address {
    return this.#machine.heap.intern(`@${path}`);
  }

  #remember(chunkName: string, origin: Origin): void {
    const known = this.origins.get(chunkName);
    if (known && (origin.isClaimed || (!known.isClaimed && known.path === origin.path))) return;
    if (this.origins.size >= this.#pruningSize) this.#prune();
    this.origins.set(chunkName, origin);
  }

  /** A host may give every script that it ever loads a new name. */
  #prune(): void {
    const { heap } = this.#machine;
    const names = this.#chunkNamesInUse();
    this.origins.keepOnly(Array.from(names, (name) => textOf(heap.stringBytes(name))));
    this.#pruningSize = MIN_PRUNING_SIZE + 2 * this.origins.size;
  }

  #chunkNamesInUse(): Set<Address> {
    const { heap } = this.#machine;
    const names = new Set<Address>();
    let proto = heap.state(Layout.State.protos);
    for (; proto !== 0; proto = heap.get(Layout.Proto.nextProto, proto)) {
      names.add(heap.get(Layout.Proto.chunkName, proto));
    }
    return names;
  }
}
