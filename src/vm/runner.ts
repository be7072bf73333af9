import type { Address } from "../bridge/core.ts";
import type { Chunk } from "../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../generated/layout.ts";
import { Status, Tag, ThreadStatus } from "../heap/tags.ts";
import type { JitStats } from "../jit/tiering.ts";
import { Machine, type MachineOptions } from "./machine.ts";
import { Stack } from "./stack.ts";

/** Why a script did not run to its end. */
export interface ScriptFailure {
  readonly message: Uint8Array;
}

export interface Stats extends JitStats {
  readonly heapBytes: number;
}

/** Runs scripts as upstream's command does: read-only libraries, and a thread and globals for each. */
export class Runner {
  readonly machine: Machine;
  readonly #stack: Stack;

  constructor(options: MachineOptions) {
    this.machine = new Machine(options);
    this.#stack = new Stack(this.machine.heap);
    this.machine.core.freezeLibraries();
  }

  run(chunk: Chunk, name: string, args: readonly string[] = []): ScriptFailure | undefined {
    const { core, heap } = this.machine;
    const globals = core.newScriptGlobals(this.machine.globals);
    const thread = core.newCoroutine(this.machine.load(chunk, name, globals), globals);
    for (const arg of args) this.#stack.pushString(arg);
    const status = core.resumeThread(thread, this.#stack.at(1), args.length);
    this.#stack.truncate(0);
    if (status === Status.Failed) return { message: this.#messageOf(ADDRESS_OF.pendingError) };
    if (heap.get(Layout.Thread.status, thread) !== ThreadStatus.Yielded) return undefined;
    return { message: new TextEncoder().encode("thread yielded unexpectedly") };
  }

  stats(): Stats {
    return { ...this.machine.tiering.stats(), heapBytes: this.machine.core.heapBytes() >>> 0 };
  }

  #messageOf(error: Address): Uint8Array {
    const { heap } = this.machine;
    const isString = heap.tagOf(error) === Tag.String;
    return isString ? heap.stringBytes(heap.objectOf(error)).slice() : new Uint8Array();
  }
}
