// One client's session: its requests, and the events that it gets.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { Breakpoints, type Breakpoint } from "./breakpoints.ts";
import { Fields, messageOf, Refusal } from "./fields.ts";
import { Files } from "./files.ts";
import type { Activation } from "./scopes.ts";
import { Step, type Direction } from "./stepping.ts";
import { Stop, type Place } from "./stop.ts";
import type { Cause, Client, Target } from "./target.ts";
import { Threads } from "./threads.ts";
import type { Tools } from "./tools.ts";

/** Gives the body of the response. */
export type Handler = (args: Fields) => object | void;

/** What differs between a launched script and a host's VMs. */
export interface Setting {
  readonly tools: Tools;
  readonly root: string | undefined;
  readonly isLaunched: boolean;
  /** For `launch`, `attach`, `configurationDone`, `terminate` and `disconnect`. */
  readonly handlers: Readonly<Record<string, Handler>>;
  send(message: object): void;
  /** Blocks, and has `Session.handle` take requests meanwhile. */
  waitUntil(isDone: () => boolean): void;
}

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsDelayedStackTraceLoading: true,
  supportsExceptionInfoRequest: true,
  supportsTerminateRequest: true,
  exceptionBreakpointFilters: [
    {
      filter: "caught",
      label: "Caught errors",
      description: "Errors that pcall, xpcall or coroutine.resume will get",
    },
    {
      filter: "uncaught",
      label: "Uncaught errors",
      description: "Errors that end a script, a task or a call from the host",
      default: true,
    },
  ],
};

/** A pause waits this long for Luau code to stop in, and then stops a VM that is idle. */
const IDLE_PAUSE_MS = 100;

export class Session implements Client {
  readonly files: Files;
  readonly breakpoints: Breakpoints;
  stopsAt = { caught: false, uncaught: false };
  isBusy = false;
  readonly #setting: Setting;
  readonly #targets = new Set<Target>();
  readonly #threads: Threads;
  readonly #handlers: ReadonlyMap<string, Handler>;
  #stop: Stop | undefined = undefined;
  /** What is to follow the response that is being made. */
  #afterwards: (() => void)[] = [];
  #pauseDueAt = Infinity;
  #messageCount = 0;
  #idCount = 0;
  /** What the client calls the first line, and the first column. */
  #firstLine = 1;
  #firstColumn = 1;
  #isOver = false;

  constructor(setting: Setting) {
    this.#setting = setting;
    this.files = new Files(setting.tools, setting.root);
    this.breakpoints = new Breakpoints(setting.tools, this.files);
    this.breakpoints.onChange = (breakpoint) => this.#announce(breakpoint);
    this.#threads = new Threads(setting.isLaunched);
    this.#handlers = new Map<string, Handler>(
      Object.entries({
        initialize: (args) => this.#initialize(args),
        setBreakpoints: (args) => this.#setBreakpoints(args),
        setExceptionBreakpoints: (args) => this.#setErrorFilters(args),
        threads: () => this.#listThreads(),
        source: (args) => this.#source(args),
        pause: (args) => this.#pause(args),
        continue: () => (this.#resume(), { allThreadsContinued: true }),
        stepIn: (args) => this.#step(args, "in"),
        next: (args) => this.#step(args, "over"),
        stepOut: (args) => this.#step(args, "out"),
        stackTrace: (args) => this.#stopped.stackTrace(args),
        scopes: (args) => this.#stopped.scopes(args),
        variables: (args) => this.#stopped.variables(args),
        setVariable: (args) => this.#stopped.setVariable(args),
        evaluate: (args) => this.#stopped.evaluate(args),
        exceptionInfo: () => this.#stopped.exceptionInfo(),
        ...setting.handlers,
      } satisfies Record<string, Handler>),
    );
  }

  get isPauseOverdue(): boolean {
    return this.#pauseDueAt !== Infinity && performance.now() > this.#pauseDueAt;
  }

  add(target: Target): void {
    this.#forgetDisposed();
    this.#targets.add(target);
    this.#threads.add(target);
    target.setClient(this);
    const threadId = this.#threads.mainOf(target).id;
    this.emit("thread", { reason: "started", threadId });
  }

  /** Lets all scripts run on as if there had been no client. */
  detach(): void {
    this.#stop = undefined;
    for (const target of this.#targets) {
      target.setClient(undefined);
      this.#threads.delete(target);
    }
    this.#targets.clear();
  }

  /** Nothing more is sent. */
  end(): void {
    this.detach();
    this.#isOver = true;
  }

  /** It never throws, since it may be called from a script's interrupt. */
  handle({ seq, command, arguments: args }: DebugProtocol.Request): void {
    const response = { type: "response", request_seq: seq, command };
    try {
      const handler = this.#handlers.get(command);
      if (!handler) throw new Refusal(`the request ${command} is not supported`);
      this.#forgetDisposed();
      const body = handler(new Fields(args, "arguments"));
      this.send({ ...response, success: true, body });
    } catch (thrown) {
      const message = messageOf(thrown);
      this.send({ ...response, success: false, message, body: {} });
    }
    for (const action of this.#afterwards.splice(0)) action();
  }

  /** For a handler. */
  afterResponse(action: () => void): void {
    this.#afterwards.push(action);
  }

  send(message: object): void {
    if (!this.#isOver) this.#setting.send({ ...message, seq: ++this.#messageCount });
  }

  emit(event: string, body?: object): void {
    this.send({ type: "event", event, body });
  }

  log(text: string, place?: Activation): void {
    this.emit("output", {
      category: "console",
      output: `${text}\n`,
      ...(place && this.#placeOf(place)),
    });
  }

  stop(target: Target, cause: Cause): void {
    const placeOf = (activation: Activation): Place => this.#placeOf(activation);
    const stop = new Stop(target, cause, this.#threads, placeOf, () => ++this.#idCount);
    for (const other of this.#targets) if (other.step) other.setStep(undefined);
    this.#pauseDueAt = Infinity;
    const { reason, breakpoints, error } = cause;
    this.emit("stopped", {
      reason,
      threadId: stop.thread.id,
      allThreadsStopped: true,
      hitBreakpointIds: breakpoints?.map(({ id }) => id),
      text: error?.message,
    } satisfies DebugProtocol.StoppedEvent["body"]);
    this.#stop = stop;
    this.#setting.waitUntil(() => this.#stop !== stop);
    for (const other of this.#targets) {
      other.letGo();
      other.update();
    }
  }

  get #stopped(): Stop {
    if (!this.#stop) throw new Refusal("the script is running; pause it first");
    return this.#stop;
  }

  #placeOf({ debuggee, frame, line }: Activation): Place {
    const loaded = frame.loaded!;
    const file = (debuggee as Target).fileOf(loaded, this.files);
    const source = this.files.describe(file, debuggee.chunkNameOf(loaded), loaded.load.chunk);
    return { source, line: this.#shown(Math.max(line, 1)), column: this.#firstColumn };
  }

  #shown(line: number): number {
    return line - 1 + this.#firstLine;
  }

  #forgetDisposed(): void {
    for (const target of this.#targets) {
      if (target.isOpen || target === this.#stop?.target) continue;
      this.emit("thread", { reason: "exited", threadId: this.#threads.mainOf(target).id });
      this.#targets.delete(target);
      this.#threads.delete(target);
    }
  }

  #initialize(args: Fields): DebugProtocol.Capabilities {
    this.#firstLine = Number(args.flag("linesStartAt1", true));
    this.#firstColumn = Number(args.flag("columnsStartAt1", true));
    this.files.usesUris = args.optionalText("pathFormat") === "uri";
    this.afterResponse(() => this.emit("initialized"));
    return CAPABILITIES;
  }

  #setBreakpoints(args: Fields): DebugProtocol.SetBreakpointsResponse["body"] {
    const file = this.files.keyOfSource(args.object("source"));
    const wishes = args.objects("breakpoints").map((wish) => ({
      line: wish.integer("line") + 1 - this.#firstLine,
      condition: wish.optionalText("condition")?.trim(),
      hitCondition: wish.optionalText("hitCondition")?.trim(),
      logMessage: wish.optionalText("logMessage"),
    }));
    const breakpoints = this.breakpoints.set(file, wishes);
    // The response says what has become of these.
    this.breakpoints.onChange = (changed) =>
      breakpoints.includes(changed) || this.#announce(changed);
    try {
      for (const target of this.#targets) target.update();
    } finally {
      this.breakpoints.onChange = (changed) => this.#announce(changed);
    }
    return { breakpoints: breakpoints.map((breakpoint) => this.#stateOf(breakpoint)) };
  }

  #announce(breakpoint: Breakpoint): void {
    this.emit("breakpoint", { reason: "changed", breakpoint: this.#stateOf(breakpoint) });
  }

  #stateOf({ id, line, wish, problem }: Breakpoint): DebugProtocol.Breakpoint {
    return {
      id,
      verified: line !== undefined,
      line: this.#shown(line ?? wish.line),
      message: problem,
    };
  }

  #setErrorFilters(args: Fields): void {
    const filters = args.texts("filters");
    const unknown = filters.find((filter) => !Object.hasOwn(this.stopsAt, filter));
    if (unknown) throw new Refusal(`there is no filter ${unknown}, only caught and uncaught`);
    this.stopsAt = { caught: filters.includes("caught"), uncaught: filters.includes("uncaught") };
    for (const target of this.#targets) target.update();
  }

  #listThreads(): DebugProtocol.ThreadsResponse["body"] {
    const threads = [...this.#targets].flatMap(
      (target) =>
        (target.isVisitable && this.#stop?.threadsIn(target)) || this.#threads.mainOf(target),
    );
    return {
      threads: threads.map((thread) => ({ id: thread.id, name: this.#threads.nameOf(thread) })),
    };
  }

  #source(args: Fields): DebugProtocol.SourceResponse["body"] {
    const reference =
      args.object("source").optionalInteger("sourceReference") || args.integer("sourceReference");
    return { content: this.files.textOf(reference) };
  }

  #pause(args: Fields): void {
    if (this.#stop) return;
    // A script that is being launched has no VM yet.
    if (this.#targets.size === 0) return void (this.#pauseDueAt = 0);
    const target = this.#threads.targetOf(args.integer("threadId"));
    const step = new Step(target, "pause");
    target.setStep(step);
    this.#pauseDueAt = performance.now() + IDLE_PAUSE_MS;
    // The event loop runs only while no script does.
    setTimeout(() => target.step === step && target.stopIdle(), IDLE_PAUSE_MS).unref();
  }

  #step(args: Fields, direction: Direction): void {
    const threadId = args.integer("threadId");
    const from = this.#stopped.topOf(threadId);
    const target = this.#threads.targetOf(threadId);
    target.setStep(new Step(target, "step", direction, from));
    this.#resume();
  }

  /** To continue a script that is running is no mistake: it may just have been told to by another request. */
  #resume(): void {
    this.#stop = undefined;
  }
}
