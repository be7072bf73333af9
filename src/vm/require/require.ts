import { MAX_NESTING } from "../../abi/limits.ts";
import { ErrorKind, Status, Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { withoutMemoryLimit } from "../../bridge/unlimited.ts";
import { imageOf, ProtoFlag, type Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { textOf } from "../bytes.ts";
import { whyMissing } from "../built-in-modules.ts";
import { BuiltProgram } from "../built/program.ts";
import type { Training } from "../built/training.ts";
import { findCaller } from "../caller.ts";
import type { Environments } from "../environments.ts";
import { LuauError } from "../error.ts";
import { moduleSourceOf } from "../loading/host-programs.ts";
import type { Origin, Sources } from "../loading/sources.ts";
import type { Libraries } from "../libraries.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import type { ModuleResolver } from "../types.ts";
import { builtModule, hostModule, type Module } from "./module.ts";
import { fillPlaceholder, newPlaceholder } from "./placeholder.ts";

/** Begins a module's key among those that are loaded. */
const LOADED = "loaded ";
/** Begins the key of a placeholder whose module has to run again. */
const SHELVED = "shelved ";
/** Begins the key of a built module's top level. Its program's code may name any function in it. */
const KEPT = "kept ";
/** In place of a module's id, for a request that has led to a built-in library. */
const BUILT_IN = "\0built in";
const MODULE_FAILED = "error while running module: ";
/** A script can spell one request in endless ways, so only this much text of them is remembered. */
const MAX_RESOLVED_LENGTH = 1 << 20;

/** A module whose top level is running. */
interface Loading {
  readonly name: string;
  readonly id: string;
  readonly environment: Address;
  /** The environment's table of what its modules have returned. */
  readonly results: Address;
  hasPlaceholder: boolean;
  /** Whether a module in a cycle with this one has been given its placeholder. */
  isPlaceholderTaken: boolean;
}

/** Runs each module once in each environment, and deals with cycles. */
export class Modules {
  /** A table of the host's own modules, by name. All environments share them. */
  readonly registered: Address;
  readonly #machine: Machine;
  readonly #libraries: Libraries;
  readonly #environments: Environments;
  readonly #sources: Sources;
  readonly #resolver: ModuleResolver | undefined;
  readonly #training: Training | undefined;
  /** By name, the modules that a built program has had to ask the host for. They share its modules. */
  readonly #guests = new Map<string, BuiltProgram>();
  readonly #loading: Loading[] = [];
  /** Ids by requirer and request, so that a `require` in a hot function does not search the disk. */
  readonly #resolved = new RewindableMap<string, string>();
  #resolvedLength = 0;

  constructor(
    machine: Machine,
    libraries: Libraries,
    environments: Environments,
    sources: Sources,
    resolver: ModuleResolver | undefined,
    training: Training | undefined,
  ) {
    this.#training = training;
    this.#machine = machine;
    this.#libraries = libraries;
    this.#environments = environments;
    this.#sources = sources;
    this.#resolver = resolver;
    this.registered = machine.newRoot("registered modules");
    machine.track(this.#resolved);
    machine.track({
      save: () => this.#resolvedLength,
      restore: (length: number) => void (this.#resolvedLength = length),
    });
  }

  /** The body of `require`. It throws what the resolver does. */
  require(): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    if (stack.size === 0) stack.push(Tag.Nil);
    const requestString = core.checkString(1);
    const registered = core.findField(this.registered, requestString);
    if (heap.tagOf(registered) !== Tag.Nil) return stack.pushCopy(registered);
    const request = textOf(heap.stringBytes(requestString));

    const { environment } = this.#environments.currentScope;
    const caller = findCaller(heap);
    const origin = caller && this.#sources.originOf(caller.chunkName);
    const chunk = caller && machine.protos.get(caller.proto)?.load.chunk;
    const program = BuiltProgram.owning(chunk);
    const listing = program?.resolve(chunk!, origin?.path ?? "", request);
    if (listing) return this.#require(builtModule(program!, listing), request, environment);

    const question = `${origin?.isClaimed}\0${origin?.path}\0${request}`;
    const known = this.#resolved.get(question);
    if (known === BUILT_IN) return this.#requireBuiltIn(request, question);
    if (known !== undefined && this.#pushIfLoaded(known, environment)) return 1;

    const module = this.#resolve(request, origin, program ?? this.#guests.get(origin?.path ?? ""));
    if (!module) return this.#requireBuiltIn(request, question);
    this.#remember(question, module.id);
    if (origin && !origin.isClaimed) this.#training?.noteRequire(origin.path, request, module);
    return this.#require(module, request, environment);
  }

  /** What the resolver has for a request that no script has made. Nothing, if it would be an error. */
  tryToFind(request: string, from: string): Module | undefined {
    try {
      return this.#resolve(request, { path: from, isClaimed: false }, undefined);
    } catch {
      return undefined;
    }
  }

  #requireBuiltIn(request: string, question: string): number {
    const { stack } = this.#machine;
    const builtIn = this.#libraries.findModule(request);
    if (!builtIn) return stack.fail(`error requiring module "${request}": ${whyMissing(request)}`);
    this.#remember(question, BUILT_IN);
    return stack.push(Tag.Table, builtIn);
  }

  #require(module: Module, request: string, environment: Address): number {
    const { id } = module;
    if (this.#pushIfLoaded(id, environment)) return 1;

    // If some module in the cycle has a placeholder, a second time round stops there.
    const cycle = this.#cycleFrom(id, environment);
    if (cycle.length > 0 && !cycle.some(({ hasPlaceholder }) => hasPlaceholder)) {
      const names = [...cycle, module].map(({ name }) => name).join(" -> ");
      return this.#machine.stack.fail(
        `error requiring module "${request}": detected module cycle (${names})`,
      );
    }
    return this.#load(module, environment);
  }

  #resolve(
    request: string,
    origin: Origin | undefined,
    program: BuiltProgram | undefined,
  ): Module | undefined {
    const resolve = this.#resolver;
    const answer = origin?.isClaimed
      ? resolve?.(request, "", origin.path)
      : resolve?.(request, origin?.path ?? "");
    const found = moduleSourceOf(answer, request);
    if (!found) return undefined;
    const listing = program?.moduleNamed(found.name);
    if (listing) return builtModule(program!, listing);
    if (program) this.#guests.set(found.name, program);
    return hostModule(found, this.#sources.options, this.#sources.store);
  }

  #remember(question: string, id: string): void {
    if (!this.#resolved.has(question)) {
      if (this.#resolvedLength + question.length > MAX_RESOLVED_LENGTH) return;
      this.#resolvedLength += question.length;
    }
    this.#resolved.set(question, id);
  }

  #pushIfLoaded(id: string, environment: Address): boolean {
    const { heap, stack } = this.#machine;
    const result = this.#machine.field(this.#environments.modulesOf(environment), LOADED + id);
    if (heap.tagOf(result) === Tag.Nil) return false;
    const [unfinished] = this.#cycleFrom(id, environment);
    if (unfinished) unfinished.isPlaceholderTaken = true;
    stack.pushCopy(result);
    return true;
  }

  /** The module, if it is still running, and those that it is waiting for. */
  #cycleFrom(id: string, environment: Address): Loading[] {
    const start = this.#loading.findLastIndex(
      (module) => module.id === id && module.environment === environment,
    );
    return start < 0 ? [] : this.#loading.slice(start);
  }

  #load(found: Module, environment: Address): number {
    const chunk = this.#compile(found);
    const module: Loading = {
      name: found.name,
      id: found.id,
      environment,
      results: this.#environments.modulesOf(environment),
      hasPlaceholder: false,
      isPlaceholderTaken: false,
    };
    this.#loading.push(module);
    let count: number = Status.Failed;
    try {
      return (count = this.#run(module, chunk));
    } finally {
      this.#loading.pop();
      if (count === Status.Failed && module.hasPlaceholder) this.#shelveIfCutShort(module);
    }
  }

  #compile(module: Module): Chunk {
    let chunk: Chunk | undefined;
    try {
      return (chunk = module.compile(this.#sources.options.onProgress));
    } catch (error) {
      if (!(error instanceof LuauError)) throw error;
      const position = textOf(this.#machine.stack.callerPosition());
      const message = position + MODULE_FAILED + error.message;
      throw new LuauError(error.kind, message, { ...error, value: message });
    } finally {
      this.#training?.chunks.set(module.id, chunk);
    }
  }

  /**
   * A module that fails leaves its placeholder behind, as upstream's does. One that was stopped by a limit
   * is to run again instead, and then to fill the placeholder that others may hold.
   */
  #shelveIfCutShort({ id, results }: Loading): void {
    const machine = this.#machine;
    const { heap } = machine;
    const isOutOfMemory = heap.state(Layout.State.errorKind) === ErrorKind.Memory;
    if (!isOutOfMemory && !heap.state(Layout.State.isAborting)) return;
    withoutMemoryLimit(heap, () => {
      const placeholder = heap.objectOf(machine.field(results, LOADED + id));
      machine.setField(results, SHELVED + id, Tag.Table, placeholder);
      machine.setField(results, LOADED + id, Tag.Nil);
    });
  }

  #addPlaceholder(module: Loading): void {
    const machine = this.#machine;
    const { heap } = machine;
    const shelved = machine.field(module.results, SHELVED + module.id);
    module.isPlaceholderTaken = heap.tagOf(shelved) === Tag.Table;
    const table = module.isPlaceholderTaken ? heap.objectOf(shelved) : newPlaceholder(machine);
    machine.setField(module.results, LOADED + module.id, Tag.Table, table);
    module.hasPlaceholder = true;
  }

  /** Runs the module on a thread of its own, and keeps what it returns. */
  #run(module: Loading, chunk: Chunk): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    if (heap.state(Layout.State.nesting) >= MAX_NESTING) {
      return stack.failAtCaller(MODULE_FAILED, "C stack overflow");
    }
    if (imageOf(chunk).mainFlags & ProtoFlag.UsesExport) this.#addPlaceholder(module);

    const scope = this.#environments.scopeIn(module.environment);
    const closure = this.#sources.loadFile(chunk, module.name, scope);
    this.#training?.keep(chunk, closure);
    if (BuiltProgram.owning(chunk))
      machine.setField(module.results, KEPT + module.id, Tag.Function, closure);
    const thread = core.newHostThread(closure);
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
      const placeholder = heap.objectOf(machine.field(module.results, LOADED + module.id));
      withoutMemoryLimit(heap, () => fillPlaceholder(machine, placeholder, heap.objectOf(result)));
      return stack.push(Tag.Table, placeholder);
    }
    core.rawSetField(module.results, heap.intern(LOADED + module.id), result);
    return stack.pushCopy(result);
  }
}
