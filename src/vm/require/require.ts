import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { CompileError } from "../../compiler/index.ts";
import { ProtoFlag, type Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { MAX_NESTING } from "../../abi/limits.ts";
import { ErrorKind, Status, Tag } from "../../abi/tags.ts";
import { textOf } from "../bytes.ts";
import { findCaller } from "../caller.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import { describeCompileError, type Sources } from "../loading/sources.ts";
import { ResolutionError } from "./file-system.ts";
import { fillPlaceholder, newPlaceholder } from "./placeholder.ts";
import type { ModuleFile } from "./resolve.ts";

/** Begins the key of a placeholder whose module has to run again. */
const SHELVED = "\0shelved ";
const MODULE_FAILED = "error while running module: ";
const UNSUPPORTED = "require is not supported in this context";
/** A script can spell one request in endless ways, so only this much text of them is remembered. */
const MAX_RESOLVED_LENGTH = 1 << 20;

/** A module whose top level is running. */
interface Loading extends ModuleFile {
  hasPlaceholder: boolean;
  /** Whether a module in a cycle with this one has been given its placeholder. */
  isPlaceholderTaken: boolean;
}

/** Where modules come from. A requirer is a chunk's label. */
export interface ModuleFinder {
  /** Stands for code that came from no file. Without it, such code cannot require. */
  readonly unnamedRequirer?: string;
  /** A module whose value is in the cache already. */
  findBuiltIn?(request: string): ModuleFile | undefined;
  /** @throws {ResolutionError} */
  resolve(requirer: string, request: string): ModuleFile | undefined;
  /** @throws {CompileError} */
  read(file: ModuleFile): Chunk | undefined;
  globalsForModule(): Address;
}

/** Runs each module once, and deals with cycles. */
export class Modules {
  /** A table of what modules returned, by absolute path. */
  readonly cache: Address;
  readonly #machine: Machine;
  readonly #sources: Sources;
  readonly #finder: ModuleFinder;
  readonly #loading: Loading[] = [];
  /** By requirer and request, so that a `require` in a hot function does not search the disk. */
  readonly #resolved = new RewindableMap<string, ModuleFile>();
  #resolvedLength = 0;

  constructor(machine: Machine, sources: Sources, finder: ModuleFinder) {
    this.#machine = machine;
    this.#sources = sources;
    this.#finder = finder;
    machine.track(this.#resolved);
    machine.track({
      save: () => this.#resolvedLength,
      restore: (length: number) => void (this.#resolvedLength = length),
    });
    this.cache = machine.core.newTable(0, 0) >>> 0;
    machine.setField(machine.heap.state(Layout.State.registry), "modules", Tag.Table, this.cache);
  }

  require(): number {
    const { stack } = this.#machine;
    if (stack.size === 0) stack.push(Tag.Nil);
    const request = textOf(stack.checkString(1));
    const registered = this.#finder.findBuiltIn?.(request);
    const builtIn = registered ? undefined : this.#machine.builtIns.findModule(request);
    if (builtIn) return stack.push(Tag.Table, builtIn);

    const caller = findCaller(this.#machine.heap);
    const label = caller && this.#sources.fileLabelOf(caller.chunkName);
    const requirer = label ?? this.#finder.unnamedRequirer;
    if (requirer === undefined) return stack.fail(UNSUPPORTED);

    try {
      const file = registered ?? this.#resolve(requirer, request);
      return file ? this.#provide(file) : stack.fail("no module present at resolved path");
    } catch (error) {
      if (!(error instanceof ResolutionError)) throw error;
      return stack.fail(`error requiring module "${request}": ${error.message}`);
    }
  }

  #resolve(requirer: string, request: string): ModuleFile | undefined {
    const key = `${requirer}\0${request}`;
    const file = this.#resolved.get(key) ?? this.#finder.resolve(requirer, request);
    if (
      file &&
      !this.#resolved.has(key) &&
      this.#resolvedLength + key.length <= MAX_RESOLVED_LENGTH
    ) {
      this.#resolved.set(key, file);
      this.#resolvedLength += key.length;
    }
    return file;
  }

  #provide(file: ModuleFile): number {
    const { heap, stack } = this.#machine;
    const cached = this.#machine.field(this.cache, file.absolutePath);
    const start = this.#loading.findLastIndex(
      ({ absolutePath }) => absolutePath === file.absolutePath,
    );
    const cycle = start < 0 ? [] : this.#loading.slice(start);
    if (heap.tagOf(cached) !== Tag.Nil) {
      if (cycle[0]) cycle[0].isPlaceholderTaken = true;
      return stack.pushCopy(cached);
    }
    // If some module in the cycle has a placeholder, a second time round stops there.
    if (cycle.length > 0 && !cycle.some(({ hasPlaceholder }) => hasPlaceholder)) {
      const paths = [...cycle, file].map(({ path }) => path);
      throw new ResolutionError(`detected module cycle (${paths.join(" -> ")})`);
    }

    const module = { ...file, hasPlaceholder: false, isPlaceholderTaken: false };
    this.#loading.push(module);
    let count: number = Status.Failed;
    try {
      const chunk = this.#finder.read(file);
      if (chunk) return (count = this.#run(module, chunk));
      return stack.failAtCaller(`could not read file '${file.absolutePath}'`);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      return stack.failAtCaller(MODULE_FAILED, describeCompileError(error, `@${file.path}`));
    } finally {
      this.#loading.pop();
      if (count === Status.Failed && module.hasPlaceholder) this.#shelveIfCutShort(module);
    }
  }

  /**
   * A module that fails leaves its placeholder in the cache, as upstream's does. One that was stopped by a
   * limit is to run again instead, and then to fill the placeholder that others may hold.
   */
  #shelveIfCutShort({ absolutePath }: Loading): void {
    const machine = this.#machine;
    const { heap } = machine;
    const isOutOfMemory = heap.state(Layout.State.errorKind) === ErrorKind.Memory;
    if (!isOutOfMemory && !heap.state(Layout.State.isAborting)) return;
    withoutMemoryLimit(heap, () => {
      const placeholder = heap.objectOf(machine.field(this.cache, absolutePath));
      machine.setField(this.cache, SHELVED + absolutePath, Tag.Table, placeholder);
      machine.setField(this.cache, absolutePath, Tag.Nil);
    });
  }

  #addPlaceholder(module: Loading): void {
    const machine = this.#machine;
    const { heap } = machine;
    const shelved = machine.field(this.cache, SHELVED + module.absolutePath);
    module.isPlaceholderTaken = heap.tagOf(shelved) === Tag.Table;
    const table = module.isPlaceholderTaken ? heap.objectOf(shelved) : newPlaceholder(machine);
    machine.setField(this.cache, module.absolutePath, Tag.Table, table);
    module.hasPlaceholder = true;
  }

  /** Runs the module on a thread of its own, and caches what it returns. */
  #run(module: Loading, chunk: Chunk): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
      return stack.failAtCaller(MODULE_FAILED, "C stack overflow");
    }
    if (chunk.protos[chunk.main]!.flags & ProtoFlag.UsesExport) this.#addPlaceholder(module);

    const globals = this.#finder.globalsForModule();
    const thread = core.newCoroutine(
      this.#sources.load(chunk, `@${module.path}`, globals),
      globals,
    );
    const count = core.resumeThread(thread, 0, 0);
    if (count === Status.Failed) {
      const message = machine.pendingMessage();
      const kind = heap.state(Layout.State.errorKind);
      if (message) stack.failAtCaller(MODULE_FAILED, message);
      else stack.failAtCaller("unknown error while running module");
      if (kind === ErrorKind.Memory) heap.setState(Layout.State.errorKind, kind);
      return Status.Failed;
    }
    if (machine.hasYielded(thread)) {
      // It must not go on when its `task.wait` is over.
      core.resetThread(thread);
      return stack.failAtCaller("module can not yield");
    }
    if (count !== 1) return stack.failAtCaller("module must return a single value");

    const result = heap.get(Layout.Thread.top, thread);
    if (module.isPlaceholderTaken && heap.tagOf(result) === Tag.Table) {
      const placeholder = heap.objectOf(machine.field(this.cache, module.absolutePath));
      withoutMemoryLimit(heap, () => fillPlaceholder(machine, placeholder, heap.objectOf(result)));
      return stack.push(Tag.Table, placeholder);
    }
    core.rawSetField(this.cache, heap.intern(module.absolutePath), result);
    return stack.pushCopy(result);
  }
}
