// What the debugger does in one VM while that runs: it keeps the traps where they belong, and decides at each
// whether to stop.

import { ErrorKind, Tag } from "../abi/tags.ts";
import type { Proto } from "../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../generated/layout.ts";
import type { CompiledProto } from "../jit/compile/profile.ts";
import type { Load, LoadedProto } from "../jit/registry.ts";
import type { Debugger } from "../vm/debugger.ts";
import type { Runtime } from "../vm/runtime.ts";
import type { Breakpoint, Breakpoints } from "./breakpoints.ts";
import { Debuggee } from "./debuggee.ts";
import { ErrorWatch } from "./errors.ts";
import { evaluate, evaluateChecked } from "./evaluate.ts";
import { messageOf, Refusal } from "./fields.ts";
import type { FileKey, Files } from "./files.ts";
import { Activation } from "./scopes.ts";
import { SiteKind, sitesOf, type Site } from "./sites.ts";
import { Frame } from "./stacks.ts";
import { Step, type StepReason } from "./stepping.ts";
import type { Tools } from "./tools.ts";
import { readValue, showPlainly, typeOf } from "./values.ts";

export interface Cause {
  readonly reason: StepReason | "breakpoint" | "exception";
  /** Of the running frame, if it is at a trap. */
  readonly site?: Site;
  readonly breakpoints?: readonly Breakpoint[];
  readonly error?: { readonly type: string; readonly message: string; readonly isCaught: boolean };
}

/** What a target asks of a session. */
export interface Client {
  readonly files: Files;
  readonly breakpoints: Breakpoints;
  readonly stopsAt: { readonly caught: boolean; readonly uncaught: boolean };
  /** While it is, the code that runs is what the client has asked for, and nothing stops it. */
  isBusy: boolean;
  /** The VM that it has asked to pause has run nothing, which may be because another keeps the thread. */
  readonly isPauseOverdue: boolean;
  /** Returns when the script is to go on. */
  stop(target: Target, cause: Cause): void;
  log(text: string, place?: Activation): void;
}

interface Hit {
  readonly site: Site;
  readonly breakpoint: Breakpoint;
}

/** VMs that share a chunk share the code of its variants too. */
const variants = new WeakMap<Proto, CompiledProto>();

export class Target extends Debuggee implements Debugger {
  /** For a client that has several. */
  readonly name: string;
  readonly #takeRequests: () => void;
  readonly #errors: ErrorWatch;
  #client: Client | undefined = undefined;
  #step: Step | undefined = undefined;
  #isAside = false;
  /** By pc. */
  #hits = new Map<LoadedProto, Map<number, Hit[]>>();

  constructor(runtime: Runtime, tools: Tools, name: string, takeRequests: () => void) {
    super(runtime, tools);
    const { machine } = this;
    if (machine.debugger) throw new Error("the VM has a debugger already");
    this.name = name;
    this.#takeRequests = takeRequests;
    this.#errors = new ErrorWatch(machine);
    machine.debugger = this;
    // By the time that a client comes, it would be too late for the frames that are running.
    machine.tiering.useVariants((loaded) => this.#variantOf(loaded));
  }

  get step(): Step | undefined {
    return this.#step;
  }

  /** Undefined for none. */
  setClient(client: Client | undefined): void {
    this.#client = client;
    this.setStep(undefined);
    this.letGo();
  }

  setStep(step: Step | undefined): void {
    this.#step = step;
    this.update();
  }

  /** Leaves the VM as if it had never had a debugger. */
  close(): void {
    this.setClient(undefined);
    this.machine.debugger = undefined;
    if (this.isOpen) this.machine.tiering.useVariants(undefined);
  }

  fileOf(loaded: LoadedProto, files: Files): FileKey {
    const origin = this.runtime.sources.originOf(this.chunkNameOf(loaded));
    return files.keyOf(origin?.path, loaded.load.chunk);
  }

  /** For when the breakpoints, the step or the VM's protos have changed. */
  update(): void {
    if (!this.isOpen || this.#isAside) return;
    const { heap, protos } = this.machine;
    const client = this.#client;
    this.#hits = client && !client.breakpoints.isEmpty ? this.#findHits(client) : new Map();
    const plan = new Map(
      Array.from(this.#hits, ([loaded, hits]) => [loaded, new Set(hits.keys())]),
    );
    this.#step?.plan((loaded, pc) => {
      if (protos.has(loaded)) plan.set(loaded, (plan.get(loaded) ?? new Set()).add(pc));
    });
    this.traps.apply(plan);
    const wantsErrors = client && (client.stopsAt.caught || client.stopsAt.uncaught || this.#step);
    heap.setState(Layout.State.isDebugged, wantsErrors ? 1 : 0);
  }

  poll(): void {
    if (this.#client?.isBusy || this.#isAside) return;
    this.#takeRequests();
    if (this.#client?.isPauseOverdue && this.#step?.reason !== "pause")
      this.setStep(new Step(this, "pause"));
  }

  onLoad(load: Load): void {
    const client = this.#client;
    if (!client || this.isLoadingOwn) return;
    const { breakpoints, files } = client;
    const hasBreakpoints =
      !breakpoints.isEmpty && breakpoints.in(this.fileOf(load.protos[0]!, files)).length > 0;
    if (hasBreakpoints || this.#step?.isEverywhere) this.update();
  }

  onTrap(): number {
    const frame = Frame.running(this.machine)!;
    this.#react((client) => this.#arrive(client, frame));
    return this.traps.formUnder(frame.loaded!, frame.pc);
  }

  onError(floor: number): void {
    this.#react((client) => {
      const { heap } = this.machine;
      const errors = this.#errors;
      const isNew = errors.isNew(floor);
      const isCaught = isNew && errors.isCaught;
      if (isNew && client.stopsAt[isCaught ? "caught" : "uncaught"]) {
        this.#busy(client, () => {
          const error = this.look(() => ({ ...this.#describeError(), isCaught }));
          client.stop(this, { reason: "exception", error });
        });
      }
      const thread = heap.state(Layout.State.thread);
      if (this.#step?.thread === thread && !errors.isCaughtIn(thread))
        this.setStep(new Step(this, "step"));
    });
  }

  /** For a pause, while no call is running. */
  stopIdle(): void {
    if (this.isOpen)
      this.#react((client) => this.#busy(client, () => client.stop(this, { reason: "pause" })));
  }

  standAside<Result>(action: () => Result): Result {
    if (this.#isAside) return action();
    this.letGo();
    this.traps.lift();
    this.machine.heap.setState(Layout.State.isDebugged, 0);
    this.#isAside = true;
    try {
      return action();
    } finally {
      this.#isAside = false;
      this.update();
    }
  }

  /** An exception here would end the VM. */
  #react(action: (client: Client) => void): void {
    const client = this.#client;
    if (!client || client.isBusy || this.runtime.calls.meter.isAborting) return;
    try {
      action(client);
    } catch (thrown) {
      client.log(`The debugger has failed: ${messageOf(thrown)}`);
    }
  }

  #busy(client: Client, action: () => void): void {
    client.isBusy = true;
    try {
      this.visit(action);
    } finally {
      client.isBusy = false;
    }
  }

  #arrive(client: Client, frame: Frame): void {
    const hits = this.#hits.get(frame.loaded!)?.get(frame.pc) ?? [];
    const end = this.#step?.endAt(frame);
    if (hits.length > 0 || end) {
      this.#busy(client, () => {
        const stopping = hits.filter((hit) => this.#stopsAt(client, frame, hit));
        const breakpoints = stopping.map(({ breakpoint }) => breakpoint);
        if (stopping[0])
          client.stop(this, { reason: "breakpoint", site: stopping[0].site, breakpoints });
        else if (end) client.stop(this, { reason: this.#step!.reason, site: end });
      });
    }
    if (this.#step?.isLeftBy(frame)) this.setStep(new Step(this, "step"));
  }

  #stopsAt(client: Client, frame: Frame, { site, breakpoint }: Hit): boolean {
    const { wish, logPieces } = breakpoint;
    const activation = Activation.allIn(this, frame, site)[0]!;
    const context = { debuggee: this, activation };
    try {
      const [truth] = wish.condition
        ? evaluateChecked(context, wish.condition)
        : [{ tag: Tag.True }];
      if (!truth || truth.tag <= Tag.False || !breakpoint.countHit()) return false;
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      client.log(`The condition ${wish.condition} has failed: ${thrown.message}`, activation);
    }
    if (!logPieces) return true;
    const fillIn = (expression: string): string => {
      try {
        const value = evaluate(context, expression);
        return this.look(() => showPlainly(this.machine, value));
      } catch (thrown) {
        return `<${messageOf(thrown)}>`;
      }
    };
    client.log(
      logPieces.map((piece, index) => (index % 2 === 0 ? piece : fillIn(piece))).join(""),
      activation,
    );
    return false;
  }

  #describeError(): { type: string; message: string } {
    const { machine } = this;
    const error = readValue(machine.heap, ADDRESS_OF.pendingError);
    const isMemory = machine.heap.state(Layout.State.errorKind) === ErrorKind.Memory;
    const type = isMemory
      ? "memory error"
      : error.tag === Tag.String
        ? "error"
        : typeOf(machine, error);
    return { type, message: showPlainly(machine, error) };
  }

  #findHits({ breakpoints, files }: Client): Map<LoadedProto, Map<number, Hit[]>> {
    const protos = [...this.machine.protos.values()];
    const fileByLoad = new Map<Load, FileKey>();
    for (const loaded of protos)
      if (!fileByLoad.has(loaded.load)) fileByLoad.set(loaded.load, this.fileOf(loaded, files));
    const newest = new Map(Array.from(fileByLoad, ([{ chunk }, file]) => [file, chunk]));
    for (const [file, chunk] of newest) breakpoints.noteVersion(file, chunk);
    const found = new Map<LoadedProto, Map<number, Hit[]>>();
    for (const loaded of protos) {
      for (const breakpoint of breakpoints.in(fileByLoad.get(loaded.load)!)) {
        for (const site of sitesOf(loaded.proto, this.namesOf(loaded))) {
          if (site.line !== breakpoint.line || site.kind !== SiteKind.Line) continue;
          const hits = found.get(loaded) ?? new Map<number, Hit[]>();
          hits.set(site.pc, [...(hits.get(site.pc) ?? []), { site, breakpoint }]);
          found.set(loaded, hits);
        }
      }
    }
    return found;
  }

  #variantOf(loaded: LoadedProto): CompiledProto {
    const { proto } = loaded;
    if (!variants.has(proto))
      variants.set(proto, { ...proto, keptLocals: this.namesOf(loaded)?.locals ?? [] });
    return variants.get(proto)!;
  }
}
