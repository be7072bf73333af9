// What a client can ask while scripts are stopped. The numbers that it gets for frames and values last until they go on.

import type { DebugProtocol } from "@vscode/debugprotocol";
import { Tag } from "../abi/tags.ts";
import {
  childrenOf,
  fixed,
  globalsOf,
  joined,
  named,
  type Child,
  type Children,
  type List,
} from "./children.ts";
import { evaluate, execute, type Context } from "./evaluate.ts";
import { messageOf, Refusal, type Fields } from "./fields.ts";
import { Activation, EXPORTS, type Variable } from "./scopes.ts";
import { Frame, framesOf, withModules } from "./stacks.ts";
import type { Cause, Target } from "./target.ts";
import type { Thread, Threads } from "./threads.ts";
import { functionName, isIdentifier, show, typeOf, type Value } from "./values.ts";

/** What a client can expand. */
interface Container extends Context {
  /** An expression for it, if there is one. A scope has the empty one. */
  readonly path: string | undefined;
  /** For a getter, which is called outside `Debuggee.look`. */
  readonly lazy?: Child;
  list(): Children;
}

type Description = Omit<DebugProtocol.Variable, "name" | "evaluateName">;
export type Place = Pick<DebugProtocol.StackFrame, "source" | "line" | "column">;

/** A client that does not ask for pages gets so many children, and one more that has the rest. */
const PAGE_SIZE = 1000;
/** So does one that asks for more than this, which might fill the host's memory. */
const MAX_PAGE_SIZE = 100_000;
const EXPANDABLE: ReadonlySet<Tag> = new Set([
  Tag.Table,
  Tag.Record,
  Tag.Vector,
  Tag.Buffer,
  Tag.Function,
  Tag.Userdata,
]);

export class Stop {
  readonly target: Target;
  readonly cause: Cause;
  readonly #threads: Threads;
  readonly #placeOf: (activation: Activation) => Place;
  readonly #nextId: () => number;
  /** A frame that is not Luau code has no scopes. */
  readonly #frames = new Map<number, Activation | Frame>();
  readonly #containers = new Map<number, Container>();
  // Code that the client runs may change these.
  readonly #listings = new Map<Container, Children>();
  readonly #censuses = new Map<Target, readonly Thread[]>();

  /** `nextId` never gives a number twice, so that one from an earlier stop is refused. */
  constructor(
    target: Target,
    cause: Cause,
    threads: Threads,
    placeOf: (activation: Activation) => Place,
    nextId: () => number,
  ) {
    this.target = target;
    this.cause = cause;
    this.#threads = threads;
    this.#placeOf = placeOf;
    this.#nextId = nextId;
  }

  /** The one that has stopped; or if none was running, one that has a stack to show. */
  get thread(): Thread {
    const { target } = this;
    if (Frame.running(target.machine)) return this.#threads.runningIn(target);
    const threads = this.threadsIn(target);
    return threads.find((thread) => this.#callsIn(thread).length > 0) ?? threads[0]!;
  }

  threadsIn(target: Target): readonly Thread[] {
    if (!this.#censuses.has(target))
      this.#censuses.set(
        target,
        target.visit(() => this.#threads.allIn(target)),
      );
    return this.#censuses.get(target)!;
  }

  /** Where a step of the thread would begin. */
  topOf(threadId: number): Activation | undefined {
    return this.#callsIn(this.#threadWith(threadId)).find((call) => call instanceof Activation);
  }

  stackTrace(args: Fields): DebugProtocol.StackTraceResponse["body"] {
    const thread = this.#threadWith(args.integer("threadId"));
    const { target } = thread;
    const calls = this.#callsIn(thread);
    const start = args.optionalInteger("startFrame") ?? 0;
    const page = calls.slice(start, start + (args.optionalInteger("levels") || Infinity));
    const stackFrames = page.map((call): DebugProtocol.StackFrame => {
      const id = this.#nextId();
      this.#frames.set(id, call);
      if (call instanceof Activation) return { id, name: call.name, ...this.#placeOf(call) };
      const name = functionName(target.machine.heap, call.code) ?? "(builtin)";
      return { id, name, line: 0, column: 0, presentationHint: "subtle" };
    });
    target.visit(() => {
      for (const call of page)
        target.keep(Tag.Thread, (call instanceof Frame ? call : call.frame).thread);
    });
    return { stackFrames, totalFrames: calls.length };
  }

  scopes(args: Fields): DebugProtocol.ScopesResponse["body"] {
    const { debuggee, activation } = this.#contextOf(args.integer("frameId"));
    if (!activation) return { scopes: [] };
    const scope = (name: string, list: () => Children): DebugProtocol.Scope => ({
      name,
      variablesReference: this.#register({ debuggee, activation, path: "", list }),
      expensive: false,
    });
    const variables = (list: Variable[]): Children =>
      named(list.map((item) => (item.name === EXPORTS ? { ...item, name: "(exports)" } : item)));
    const locals = scope(
      activation.hasNames ? "Locals" : "Locals (the bytecode has no names)",
      () => variables([...activation.locals, ...activation.varargs]),
    );
    return {
      scopes: [
        { ...locals, presentationHint: "locals" },
        scope("Upvalues", () => variables(activation.upvalues)),
        scope("Globals", () => globalsOf(debuggee, activation.globals)),
      ],
    };
  }

  variables(args: Fields): DebugProtocol.VariablesResponse["body"] {
    const container = this.#containerIn(args);
    const filter = args.optionalText("filter");
    const start = args.optionalInteger("start") ?? 0;
    const count = args.optionalInteger("count");
    return container.debuggee.visit(() => {
      const list = select(this.#childrenOf(container), filter);
      const end = Math.min(list.length, start + Math.min(count || PAGE_SIZE, MAX_PAGE_SIZE));
      const variables = container.debuggee.look(() =>
        Array.from({ length: Math.max(end - start, 0) }, (_, index) =>
          this.#variableOf(container, list.at(start + index)!),
        ),
      );
      if (end < Math.min(list.length, start + (count || Infinity)))
        variables.push(this.#rest(container, filter, end, list.length - end));
      return { variables };
    });
  }

  setVariable(args: Fields): DebugProtocol.SetVariableResponse["body"] {
    const container = this.#containerIn(args);
    const { debuggee } = container;
    const name = args.text("name");
    return this.#running(debuggee, () => {
      const value = evaluate(container, args.text("value"));
      if (value.tag >= Tag.String) debuggee.keep(value.tag, value.object);
      this.#listings.clear();
      const children = container.lazy ? named([container.lazy]) : this.#childrenOf(container);
      const child = debuggee.look(() => find(children, name));
      if (!child) throw new Refusal(`there is no variable ${name} here`);
      child.write(value);
      return debuggee.look(() => this.#describe(container, value, undefined));
    });
  }

  evaluate(args: Fields): DebugProtocol.EvaluateResponse["body"] {
    const frameId = args.optionalInteger("frameId");
    const context = frameId === undefined ? { debuggee: this.target } : this.#contextOf(frameId);
    const { debuggee } = context;
    const text = args.text("expression");
    const isTyped = [undefined, "repl"].includes(args.optionalText("context"));
    return this.#running(debuggee, () => {
      const values = isTyped ? execute(context, text) : [evaluate(context, text)];
      return debuggee.look(() => {
        if (values.length === 1) {
          const { value, ...rest } = this.#describe(context, values[0]!, `(${text})`);
          return { result: value, ...rest };
        }
        for (const { tag, object } of values) if (tag >= Tag.String) debuggee.keep(tag, object);
        const list = (): Children =>
          named(values.map((value, index) => fixed(`[${index + 1}]`, () => value)));
        return {
          result: values.map((value) => show(debuggee.machine, value)).join(", "),
          variablesReference:
            values.length && this.#register({ ...context, path: undefined, list }),
        };
      });
    });
  }

  exceptionInfo(): DebugProtocol.ExceptionInfoResponse["body"] {
    const { error } = this.cause;
    if (!error) throw new Refusal("the script has not stopped at an error");
    const breakMode = error.isCaught ? "always" : "unhandled";
    return { exceptionId: error.type, description: error.message, breakMode };
  }

  #running<Result>(debuggee: Context["debuggee"], action: () => Result): Result {
    try {
      return debuggee.visit(action);
    } finally {
      this.#listings.clear();
      this.#censuses.clear();
    }
  }

  #threadWith(id: number): Thread {
    const target = this.#threads.targetOf(id);
    const running = Frame.running(target.machine) && this.#threads.runningIn(target);
    const thread =
      running?.id === id ? running : this.threadsIn(target).find((other) => other.id === id);
    if (!thread) throw new Refusal(`the thread ${id} has ended`);
    return thread;
  }

  /** From the top one that is Luau code, since `error` or `yield` itself is of no interest. */
  #callsIn({ target, address }: Thread): (Activation | Frame)[] {
    const { machine } = target;
    const running = target === this.target ? Frame.running(machine) : undefined;
    const frames = withModules(machine, address).flatMap((thread) => framesOf(machine, thread));
    const first = frames.findIndex(({ loaded }) => loaded);
    return frames
      .slice(first < 0 ? frames.length : first)
      .flatMap((frame): (Activation | Frame)[] => {
        const site = frame.address === running?.address ? this.cause.site : undefined;
        return frame.loaded ? Activation.allIn(target, frame, site) : [frame];
      });
  }

  #contextOf(frameId: number): Context {
    const call = this.#frames.get(frameId);
    if (!call) throw new Refusal(`there is no frame ${frameId}`);
    if (call instanceof Frame) return { debuggee: call.machine.debugger as Target };
    if (!call.isCurrent) throw new Refusal("the frame has gone on since");
    return { debuggee: call.debuggee, activation: call };
  }

  #register(container: Container): number {
    const id = this.#nextId();
    this.#containers.set(id, container);
    return id;
  }

  #containerIn(args: Fields): Container {
    const id = args.integer("variablesReference");
    const container = this.#containers.get(id);
    if (!container) throw new Refusal(`there are no variables ${id}`);
    if (container.activation?.isCurrent !== false) return container;
    if (container.path === "") throw new Refusal("the frame has gone on since");
    return { ...container, activation: undefined };
  }

  #childrenOf(container: Container): Children {
    const { debuggee, lazy } = container;
    if (lazy) {
      const value = this.#running(debuggee, () => lazy.read());
      return named([{ ...lazy, isLazy: false, read: () => value }]);
    }
    if (!this.#listings.has(container))
      this.#listings.set(container, debuggee.look(container.list));
    return this.#listings.get(container)!;
  }

  #variableOf(parent: Container, child: Child): DebugProtocol.Variable {
    const { name, isLazy, isConstant } = child;
    const attributes = isConstant ? ["readOnly"] : [];
    if (isLazy) {
      const variablesReference = this.#register({ ...parent, lazy: child });
      return {
        name,
        value: "(getter)",
        variablesReference,
        presentationHint: { lazy: true, attributes },
      };
    }
    try {
      const evaluateName = pathTo(parent.path, name);
      const description = this.#describe(parent, child.read(), evaluateName);
      return {
        name,
        evaluateName,
        ...description,
        ...(isConstant && { presentationHint: { attributes } }),
      };
    } catch (thrown) {
      // A property of the host's may have a value that cannot go into a VM.
      return { name, value: `<${messageOf(thrown)}>`, variablesReference: 0 };
    }
  }

  #describe(
    { debuggee, activation }: Context,
    value: Value,
    path: string | undefined,
  ): Description {
    const { machine } = debuggee;
    const plain = {
      value: show(machine, value),
      type: typeOf(machine, value),
      variablesReference: 0,
    };
    if (!EXPANDABLE.has(value.tag)) return plain;
    const container = { debuggee, activation, path, list: () => childrenOf(debuggee, value) };
    const children = container.list();
    const [indexedVariables, namedVariables] = [children.indexed.length, children.named.length];
    if (indexedVariables + namedVariables === 0) return plain;
    if (value.tag > Tag.String) debuggee.keep(value.tag, value.object);
    const variablesReference = this.#register(container);
    this.#listings.set(container, children);
    return { ...plain, variablesReference, indexedVariables, namedVariables };
  }

  #rest(
    parent: Container,
    filter: string | undefined,
    start: number,
    length: number,
  ): DebugProtocol.Variable {
    const rest = (): Children => {
      const all = select(this.#childrenOf(parent), filter);
      return named({
        length: Math.max(all.length - start, 0),
        at: (index) => all.at(start + index),
      });
    };
    const variablesReference = this.#register({ ...parent, list: rest });
    return { name: "(more)", value: `${length} more`, variablesReference, namedVariables: length };
  }
}

function select({ indexed, named: keyed }: Children, filter: string | undefined): List {
  return filter === "indexed" ? indexed : filter === "named" ? keyed : joined(indexed, keyed);
}

function find({ indexed, named: list }: Children, name: string): Child | undefined {
  // A table's elements count from 1, and a buffer's from 0.
  const number = Number(/^\[(\d+)\]$/.exec(name)?.[1]);
  for (const index of [number - 1, number])
    if (index >= 0 && index < indexed.length && indexed.at(index)!.name === name)
      return indexed.at(index);
  for (let index = 0; index < list.length; index++) {
    const child = list.at(index)!;
    if (child.name === name) return child;
  }
  return undefined;
}

/** For a client to watch or to copy. */
function pathTo(parent: string | undefined, name: string): string | undefined {
  if (parent === undefined) return undefined;
  if (isIdentifier(name)) return parent ? `${parent}.${name}` : name;
  return parent && /^\[(".*"|-?\d+)\]$/.test(name) ? parent + name : undefined;
}
