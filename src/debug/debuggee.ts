// One VM, as far as a debugger looks into it and runs code in it.

import { HostOperation, Tag } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { withoutMemoryLimit } from "../bridge/unlimited.ts";
import type { FunctionNames } from "../compiler/notes.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../generated/layout.ts";
import type { LoadedProto } from "../jit/registry.ts";
import { NEVER_HOT } from "../jit/tiering/options.ts";
import type { Machine } from "../vm/machine.ts";
import type { Runtime } from "../vm/runtime.ts";
import type { Anchor } from "../vm/values/link.ts";
import { messageOf, Refusal } from "./fields.ts";
import { Frame } from "./stacks.ts";
import type { Tools } from "./tools.ts";
import { Traps } from "./traps.ts";
import { placeValue, readValue, type Value } from "./values.ts";

/** For whatever a client has a VM run. */
const LIMITS = { timeMs: 1000 };
const LABEL = "=(debugger)";
/** What the script must find as it was. The last two are its grace after it has run out of memory. */
const KEPT_STATE = [
  Layout.State.errorKind,
  Layout.State.methodName,
  Layout.State.memoryAllowance,
  Layout.State.overdraftThreshold,
];

export class Debuggee {
  readonly runtime: Runtime;
  readonly machine: Machine;
  readonly tools: Tools;
  readonly traps: Traps;
  /** While a chunk of the debugger's own is being loaded. */
  isLoadingOwn = false;
  readonly #kept = new Map<Address, Anchor>();
  /** The debugger's own chunks, by their globals and their source. */
  readonly #functions = new Map<string, Address>();

  constructor(runtime: Runtime, tools: Tools) {
    this.runtime = runtime;
    this.machine = runtime.machine;
    this.tools = tools;
    this.traps = new Traps(runtime.machine);
  }

  /** False once it has been disposed of. */
  get isOpen(): boolean {
    return this.runtime.calls.anchors.link.owner !== undefined;
  }

  /** False while it is in `onInterrupt`, from which the host may have called the VM that has stopped. */
  get isVisitable(): boolean {
    return !this.runtime.calls.isInterrupted;
  }

  namesOf({ load, index }: LoadedProto): FunctionNames | undefined {
    return this.tools.namesOf(load.chunk)?.[index];
  }

  chunkNameOf({ address }: LoadedProto): string {
    const { heap } = this.machine;
    return heap.stringText(heap.get(Layout.Proto.chunkName, address));
  }

  /**
   * Lets `action` use the stack as a host function would, although the top frame may be Luau code that is
   * between any two instructions, or has just failed. It counts towards no limit.
   */
  visit<Result>(action: () => Result): Result {
    if (!this.isVisitable) throw new Refusal("the VM is in onInterrupt");
    const { heap, stack } = this.machine;
    const { calls } = this.runtime;
    const { methodName } = Layout.State;
    const { size } = stack;
    const states = KEPT_STATE.map((field) => heap.state(field));
    const method = heap.state(methodName);
    const registerCount = Frame.running(this.machine)?.loaded?.proto.registerCount ?? 0;
    return calls.meter.excuse(() => {
      const error = Math.max(size, registerCount) + 1;
      stack.truncate(error - 1);
      withoutMemoryLimit(heap, () => {
        stack.pushCopy(ADDRESS_OF.pendingError);
        stack.push(method === 0 ? Tag.Nil : Tag.String, method);
      });
      try {
        return action();
      } finally {
        heap.copyValue(ADDRESS_OF.pendingError, stack.at(error));
        KEPT_STATE.forEach((field, index) => heap.setState(field, states[index]!));
        stack.truncate(size);
      }
    });
  }

  /** For an action that runs no code, and must work in a VM that is full. */
  look<Result>(action: () => Result): Result {
    return this.runtime.calls.protect(() => withoutMemoryLimit(this.machine.heap, action));
  }

  /** Does an operation under the debugger's limit. Its results are good until the next. @throws {Refusal} */
  perform(operation: HostOperation, operands: readonly Value[]): Value[] {
    const { calls } = this.runtime;
    const { heap, stack } = this.machine;
    try {
      return calls.protect(() => {
        for (const operand of operands) stack.pushCopy(placeValue(heap, operand));
        const count = calls.perform(operation, operands.length, LIMITS);
        const first = stack.top - count * SIZE_OF.Value;
        return Array.from({ length: count }, (_, index) =>
          readValue(heap, first + index * SIZE_OF.Value),
        );
      });
    } catch (thrown) {
      // The core ends all calls if code goes on growing past the memory limit, but this was not the script's code.
      if (!calls.meter.abortReason) calls.meter.clearAbort();
      throw new Refusal(messageOf(thrown).replace(`${LABEL.slice(1)}:1: `, ""));
    }
  }

  /** The source as a function. A condition is loaded once, however often it is tested. */
  load(source: string, globals: Address, home: Address): Address {
    const key = `${globals} ${source}`;
    if (this.#functions.has(key)) return this.#functions.get(key)!;
    const { sources, environments } = this.runtime;
    const { heap } = this.machine;
    const { chunk } = this.tools.compile(new TextEncoder().encode(source), {
      optimizationLevel: 0,
    });
    const scope = { globals, environment: home || environments.shared };
    this.isLoadingOwn = true;
    try {
      const closure = this.look(() => sources.load(chunk, heap.intern(LABEL), scope, undefined));
      const { load } = this.machine.protos.get(heap.get(Layout.Closure.code, closure))!;
      for (const { address } of load.protos) heap.set(Layout.Proto.heat, address, NEVER_HOT);
      this.keep(Tag.Function, closure);
      this.#functions.set(key, closure);
      return closure;
    } finally {
      this.isLoadingOwn = false;
    }
  }

  /** Keeps an object alive until `letGo`. */
  keep(tag: Tag, object: Address): void {
    if (this.#kept.has(object)) return;
    this.#kept.set(
      object,
      this.look(() => this.runtime.calls.hold(tag, object)),
    );
  }

  letGo(): void {
    for (const anchor of this.#kept.values()) anchor.release();
    this.#kept.clear();
    this.#functions.clear();
  }

  /** Has the proto's frames go on in the interpreter. */
  deoptimize(loaded: LoadedProto): void {
    this.traps.withholdAlso(loaded);
  }
}
