import { RequireSlot, RequireStage as Stage, Status, Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { imageOf, ProtoFlag, type Chunk } from "../../decoder/index.ts";
import { Layout } from "../../generated/layout.ts";
import { attempt } from "../../jit/attempt.ts";
import { textOf } from "../bytes.ts";
import { whyMissing } from "../built-in-modules.ts";
import { BuiltProgram } from "../built/program.ts";
import type { Training } from "../built/training.ts";
import { findCaller } from "../caller.ts";
import type { Environments } from "../environments.ts";
import { LuauError } from "../error.ts";
import type { LoadedFile } from "../loading/files.ts";
import { isPending, moduleSourceOf } from "../loading/host-programs.ts";
import { haveSameText, sourceOf } from "../loading/source.ts";
import type { Origin, Sources } from "../loading/sources.ts";
import type { Libraries } from "../libraries.ts";
import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import type { AsyncModuleResolver, ModuleResolver, Program } from "../types.ts";
import { Loads, MODULE_FAILED, type Awaiter } from "./loads.ts";
import { builtModule, hostModule, type Module } from "./module.ts";

type Answer = ReturnType<ModuleResolver>;

/** Begins the key of a built module's top level. Its program's code may name any function in it. */
const KEPT = "kept ";
/** In place of a module's id, for a request that has led to a built-in library. */
const BUILT_IN = "\0built in";
/** A script can spell one request in endless ways, so only this much text of them is remembered. */
const MAX_RESOLVED_LENGTH = 1 << 20;

/** Where a request has led. */
export interface Resolution {
  readonly request: string;
  readonly origin: Origin | undefined;
  readonly id: string;
}

/** `require`: finds the module that a script asks for, and has `Loads` run it. */
export class Modules {
  /** A table of the host's own modules, by name. All environments share them. */
  readonly registered: Address;
  readonly loads: Loads;
  readonly #machine: Machine;
  readonly #libraries: Libraries;
  readonly #environments: Environments;
  readonly #sources: Sources;
  readonly #resolver: AsyncModuleResolver | undefined;
  readonly #training: Training | undefined;
  /** By name, the modules that a built program has had to ask the host for. They share its modules. */
  readonly #guests = new Map<string, BuiltProgram>();
  /** The resolver's promises that have not settled, by requirer and request. */
  readonly #pending = new Map<string, Promise<Answer>>();
  /** Ids by requirer and request, so that a `require` in a hot function does not search the disk. */
  readonly #resolved = new RewindableMap<string, string>();
  #resolvedLength = 0;

  constructor(
    machine: Machine,
    libraries: Libraries,
    environments: Environments,
    sources: Sources,
    resolver: AsyncModuleResolver | undefined,
    training: Training | undefined,
  ) {
    this.#training = training;
    this.#machine = machine;
    this.#libraries = libraries;
    this.#environments = environments;
    this.#sources = sources;
    this.#resolver = resolver;
    this.loads = new Loads(machine);
    this.registered = machine.newRoot("registered modules");
    machine.track(this.#resolved);
    machine.track({
      save: () => this.#resolvedLength,
      restore: (length: number) => void (this.#resolvedLength = length),
    });
  }

  /** For a save, whose scripts are to find the modules that they have loaded without asking the resolver. */
  get resolutions(): Resolution[] {
    return Array.from(this.#resolved.save(), ([question, id]) => ({ ...partsOf(question), id }));
  }

  set resolutions(resolutions: readonly Resolution[]) {
    this.#resolved.restore(new Map());
    this.#resolvedLength = 0;
    for (const { request, origin, id } of resolutions)
      this.#remember(questionOf(request, origin), id);
  }

  /** The body of `require`. It throws what the resolver does. `settled` is what its promise has given. */
  require(awaiter: Awaiter, settled?: PromiseFulfilledResult<unknown>): number {
    const machine = this.#machine;
    const { core, heap, stack } = machine;
    if (stack.size === 0) stack.push(Tag.Nil);
    stack.truncate(RequireSlot.Request);
    const requestString = core.checkString(1);
    const registered = core.findField(this.registered, requestString);
    if (heap.tagOf(registered) !== Tag.Nil) return stack.pushCopy(registered);
    const request = textOf(heap.stringBytes(requestString));

    const { environment } = this.#environments.currentScope;
    const caller = findCaller(heap);
    const origin = caller && this.#sources.originOf(caller.chunkName);
    const chunk = caller && machine.protos.get(caller.proto)?.load.chunk;
    const program = BuiltProgram.owning(chunk);
    const from = origin?.path ?? "";
    const listing = program?.resolve(chunk!, from, request);
    if (listing)
      return this.#require(builtModule(program!, listing), request, from, environment, awaiter);

    const question = questionOf(request, origin);
    const known = this.#resolved.get(question);
    if (known === BUILT_IN) return this.#requireBuiltIn(request, question);
    const results = this.#environments.modulesOf(environment);
    const joined =
      known === undefined ? undefined : this.loads.join(known, results, request, awaiter);
    if (joined !== undefined) return joined;

    const answer = settled ? (settled.value as Answer) : this.#ask(request, origin);
    if (isPending(answer)) {
      this.loads.enter(Stage.Resolving);
      return awaiter.await(answer);
    }
    const module = this.#moduleFor(answer, request, program ?? this.#guests.get(from));
    if (!module) return this.#requireBuiltIn(request, question);
    this.#remember(question, module.id);
    if (origin && !origin.isClaimed) this.#training?.noteRequire(origin.path, request, module);
    return this.#require(module, request, origin?.isClaimed ? "" : from, environment, awaiter);
  }

  /** The rest of a `require` that has parked. */
  resume(awaiter: Awaiter): number {
    const { heap, stack } = this.#machine;
    const stage: Stage = heap.numberOf(stack.at(RequireSlot.Stage));
    // The module's own thread has to be ended too.
    if (stage === Stage.Running) return this.loads.run();
    if (heap.state(Layout.State.isAborting)) return Status.Failed;
    if (stage === Stage.Waiting) return this.loads.rejoin(awaiter) ?? this.require(awaiter);
    const outcome = awaiter.takeOutcome();
    if (outcome.status === "rejected") throw outcome.reason;
    return this.require(awaiter, outcome);
  }

  /** What the resolver has for a request that no script has made. Nothing, if it would be an error or a wait. */
  tryToFind(request: string, from: string): Module | undefined {
    try {
      const answer = this.#ask(request, { path: from, isClaimed: false });
      return isPending(answer) ? undefined : this.#moduleFor(answer, request, undefined);
    } catch {
      return undefined;
    }
  }

  /** What the resolver now has for a file that is loaded. */
  fetch({ name, finding }: LoadedFile): Program | undefined {
    const ask = (request: string, path: string): Program | undefined => {
      const answer = this.#ask(request, { path, isClaimed: false });
      if (!isPending(answer)) return moduleSourceOf(answer, request)?.source;
      throw new TypeError(`the resolver gives a promise for "${name}", so reload needs the source`);
    };
    if (finding) return ask(finding.request, finding.from);
    // No request has led to a script, and a resolver for files knows only relative ones.
    const itself = `./${name.replace(/^.*[/\\]|\.luau?$/g, "")}`;
    return attempt(() => ask(name, "")) ?? ask(itself, name);
  }

  /** Gives whether the host had registered such a module. */
  unregister(name: string): boolean {
    const machine = this.#machine;
    const isKnown = machine.heap.tagOf(machine.field(this.registered, name)) !== Tag.Nil;
    if (isKnown) machine.setField(this.registered, name, Tag.Nil);
    return isKnown;
  }

  #requireBuiltIn(request: string, question: string): number {
    const { stack } = this.#machine;
    const builtIn = this.#libraries.findModule(request);
    if (!builtIn) return stack.fail(`error requiring module "${request}": ${whyMissing(request)}`);
    this.#remember(question, BUILT_IN);
    return stack.push(Tag.Table, builtIn);
  }

  #require(
    module: Module,
    request: string,
    from: string,
    environment: Address,
    awaiter: Awaiter,
  ): number {
    const results = this.#environments.modulesOf(environment);
    const joined = this.loads.join(module.id, results, request, awaiter);
    if (joined !== undefined) return joined;
    const chunk = this.#compile(module);
    const usesExport = (imageOf(chunk).mainFlags & ProtoFlag.UsesExport) !== 0;
    // As upstream has it, it does not run again; but it may have been corrected since.
    const remains = usesExport && this.loads.remainsOf(module.id, results);
    if (remains && haveSameText(this.#sources.files.find(module.name)?.source, sourceOf(chunk)))
      return this.#machine.stack.push(Tag.Table, remains);
    return this.loads.begin(module, results, usesExport, () => {
      const closure = this.#sources.loadFile(
        chunk,
        module.name,
        this.#environments.scopeIn(environment),
        { id: module.id, request, from },
      );
      this.#training?.keep(chunk, closure);
      if (BuiltProgram.owning(chunk))
        this.#machine.setField(results, KEPT + module.id, Tag.Function, closure);
      return closure;
    });
  }

  /** The resolver is not asked a question again while its promise is pending. */
  #ask(request: string, origin: Origin | undefined): ReturnType<AsyncModuleResolver> {
    const resolve = this.#resolver;
    const question = questionOf(request, origin);
    const answer =
      this.#pending.get(question) ??
      (origin?.isClaimed
        ? resolve?.(request, "", origin.path)
        : resolve?.(request, origin?.path ?? ""));
    if (!isPending(answer) || this.#pending.has(question)) return answer;
    const promise = Promise.resolve(answer);
    this.#pending.set(question, promise);
    void Promise.allSettled([promise]).then(() => this.#pending.delete(question));
    return promise;
  }

  #moduleFor(
    answer: Answer,
    request: string,
    program: BuiltProgram | undefined,
  ): Module | undefined {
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
}

function questionOf(request: string, origin: Origin | undefined): string {
  return `${origin?.isClaimed}\0${origin?.path}\0${request}`;
}

function partsOf(question: string): Omit<Resolution, "id"> {
  const [claim, path, ...request] = question.split("\0");
  const origin = claim === "undefined" ? undefined : { path: path!, isClaimed: claim === "true" };
  return { request: request.join("\0"), origin };
}
