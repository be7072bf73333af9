import { instantiateCore, type Address, type Core } from "../bridge/core.ts";
import { Heap } from "../bridge/heap.ts";
import type { Chunk } from "../decoder/index.ts";
import { Layout } from "../generated/layout.ts";
import { Tiering, type JitOptions } from "../jit/tiering.ts";
import { loadProtos } from "./loader.ts";
import { systemImports, type System } from "./system.ts";

export interface MachineOptions {
  readonly system: System;
  readonly jit: JitOptions;
  /**
   * For tests: the collector takes a step of this many bytes after every allocation, and the heap is
   * verified in every cycle. `Infinity` makes each step a whole cycle.
   */
  readonly stressCollector?: number;
}

/** Works on the top frame as a builtin does, and returns a result count or a `Status`. */
export type HostFunction = () => number;

/** One VM at the level of addresses: an instance of the core with its libraries and its JIT. */
export class Machine {
  readonly core: Core;
  readonly heap: Heap;
  readonly tiering: Tiering;
  readonly #hostFunctions: HostFunction[] = [];

  constructor(options: MachineOptions) {
    this.core = instantiateCore({
      host: {
        refuel: () => this.tiering.poll(),
        reportHeat: (proto: Address, loop: Address) =>
          this.tiering.reportHeat(proto >>> 0, loop >>> 0),
        reportExit: (unit: number, guard: number) => this.tiering.reportExit(unit, guard),
        releaseProto: (proto: Address) => this.tiering.release(proto >>> 0),
        callFunction: (id: number) => this.#hostFunctions[id]!(),
        reportCorruption: (problem: Address, length: number, address: Address) => {
          const text = String.fromCharCode(...this.heap.slice(problem, length));
          throw new Error(`heap corruption at 0x${(address >>> 0).toString(16)}: ${text}`);
        },
      },
      system: systemImports(options.system, () => this.heap),
    });
    this.heap = new Heap(this.core);
    this.core.initialize();
    this.core.openLibraries();
    this.tiering = new Tiering(this.heap, options.jit);
    if (options.stressCollector) {
      this.heap.setState(Layout.State.stressWork, Math.min(options.stressCollector, 0xffffffff));
      this.core.scheduleCollector();
    }
  }

  /** The table that holds the libraries. */
  get globals(): Address {
    return this.heap.get(Layout.Thread.globals, this.heap.state(Layout.State.mainThread));
  }

  /**
   * The closure of a chunk's top level. `chunkName` is the name as messages show it. Like any new
   * object, the closure must be reachable by the time that Luau code next runs.
   */
  load(chunk: Chunk, chunkName: Uint8Array | string, environment: Address): Address {
    const protos = loadProtos(this.heap, chunk, chunkName, environment);
    this.tiering.register(chunk, protos);
    return this.core.newUnfilledClosure(protos[chunk.main]!, environment) >>> 0;
  }

  newHostFunction(name: string | undefined, body: HostFunction): Address {
    const id = this.#hostFunctions.push(body) - 1;
    return this.core.newHostFunction(name === undefined ? 0 : this.heap.intern(name), id) >>> 0;
  }
}
