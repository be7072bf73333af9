import { instantiateCore, type Address, type Core } from "../bridge/core.ts";
import { guardCore } from "../bridge/guard.ts";
import { Heap } from "../bridge/heap.ts";
import { copyMemory, restoreMemory, type MemoryCopy } from "../bridge/memory-copy.ts";
import type { Chunk } from "../decoder/index.ts";
import { ADDRESS_OF, Layout } from "../generated/layout.ts";
import { FUEL_PER_SLICE } from "../abi/limits.ts";
import { Tag, ThreadStatus, TRAVERSAL_END, type Site } from "../abi/tags.ts";
import {
  Tiering,
  type JitOptions,
  type JitStats,
  type SavedTiering,
} from "../jit/tiering/tiering.ts";
import type { Bytes } from "./bytes.ts";
import { CollectorWatch, type CollectorStats } from "./collector.ts";
import type { CoverageHooks } from "./coverage/hooks.ts";
import type { Debugger } from "./debugger.ts";
import type { Host } from "./host.ts";
import { HostMemory, OBJECT_BYTES } from "./host-memory.ts";
import { HostObjects } from "./host-objects.ts";
import { loadProtos, type ChunkSetting } from "./loading/loader.ts";
import { Protos, type SavedProtos } from "./loading/protos.ts";
import { Activity, type Profiler } from "./profiler/profiler.ts";
import type { Rewindable } from "./rewinding.ts";
import { Stack } from "./stack.ts";
import { systemImports, timeOf, type Time } from "./system.ts";

export interface MachineOptions {
  readonly jit: JitOptions;
  readonly memoryBytes?: number;
  /** See `LuauOptions`. */
  readonly stressCollector?: number;
}

export interface Stats extends JitStats, CollectorStats {
  /** Live data, and garbage that has not been swept yet. */
  readonly heapBytes: number;
  readonly steps: number;
  /** The size of the memory, which never shrinks. */
  readonly reservedBytes: number;
  /** The JIT's time on the VM's own thread: ordering code, and installing it. */
  readonly installMs: number;
  readonly longestInstallMs: number;
  readonly isCompiling: boolean;
}

/** All of a machine's state between calls. It leads back to no machine. */
export interface SavedMachine {
  memory: MemoryCopy;
  readonly protos: SavedProtos;
  tiering: SavedTiering;
  readonly parts: readonly unknown[];
  readonly hasCounters: boolean;
}

/**
 * Works on the top frame as a builtin does, and returns a result count or a `Status`. Copies of the VM
 * share it, unless it was made while the VM started, so it must use the machine that it is passed.
 * `base` and `count` say where its arguments are, until it pushes or runs Luau code.
 */
export type HostFunction<H extends Host = Host> = (
  machine: Machine<H>,
  base: Address,
  count: number,
) => number;

/** A host function that has its own continuation. Any other goes on with what its promise has given. */
export interface Resumable {
  readonly resume?: (machine: Machine) => number;
}

/** One VM at the level of addresses: an instance of the core with its libraries and its JIT. */
export class Machine<H extends Host = Host> {
  readonly host: H;
  readonly core: Core;
  readonly heap: Heap;
  readonly stack: Stack;
  readonly protos = new Protos();
  readonly tiering: Tiering;
  readonly time: Time;
  /** The table that holds the libraries. */
  readonly libraries: Address;
  readonly hostObjects = new HostObjects(() => this.hostMemory?.noteGrowth(OBJECT_BYTES));
  /** Only under a memory limit. */
  readonly hostMemory: HostMemory | undefined;
  readonly collector = new CollectorWatch();
  /** Changes whenever an address may come to mean another object, for those who remember things by address. */
  epoch = 0;
  profiler: Profiler | undefined = undefined;
  debugger: Debugger | undefined = undefined;
  coverage: CoverageHooks | undefined = undefined;
  /** For tests; see `State.isRationed`. */
  permitAllocation: (() => boolean) | undefined = undefined;
  readonly #installTimes = { installMs: 0, longestInstallMs: 0 };
  readonly #parts: Rewindable[] = [this.hostObjects];

  constructor(host: H, options: MachineOptions) {
    this.host = host;
    this.time = timeOf(host);
    const exports = instantiateCore({
      host: {
        refuel: () => {
          if (this.profiler?.takePoll() ?? true) this.pollCompiler();
          host.onSlice();
        },
        checkTime: () => host.onLongWork(),
        randomKey: () => crypto.getRandomValues(new Uint32Array(1))[0],
        reportSite: (site: Site, detail: number) => {
          // A snapshot may have brought the flag along.
          if (this.profiler) this.profiler.look(site, detail >>> 0);
          else this.heap.setState(Layout.State.isProfiled, 0);
        },
        reportTrap: () => this.debugger!.onTrap(),
        reportError: (floor: number) => this.debugger!.onError(floor),
        reportHeat: (proto: Address, loop: Address) =>
          this.#forJit(() => this.tiering.reportHeat(proto >>> 0, loop >>> 0)),
        reportExit: (unit: number, guard: number) =>
          this.#forJit(() => this.tiering.reportExit(unit, guard)),
        beginCollectorStep: () => {
          this.profiler?.beginCollecting();
          this.collector.beginStep();
        },
        endCollectorStep: (hasEndedCycle: number) => {
          this.collector.endStep(hasEndedCycle !== 0);
          this.profiler?.endCollecting();
        },
        reportGrowth: () => this.heap.refresh(),
        releaseProto: (proto: Address) => {
          const loaded = this.protos.remove(proto >>> 0);
          if (loaded) this.coverage?.collect(loaded);
          if (loaded) this.hostMemory?.noteRelease(loaded);
          this.tiering.release(loaded);
        },
        callFunction: (id: number, base: Address, count: number) => {
          const body = this.hostObjects.get(id) as HostFunction<H>;
          if (!this.profiler?.timesHostFunction(id)) return body(this, base >>> 0, count);
          return this.#callTimed(id, body, base >>> 0, count);
        },
        continueFunction: (id: number) =>
          (this.hostObjects.get(id) as Resumable).resume?.(this) ?? host.onWake(),
        reportFailure: () => host.onFailure(),
        reportTaskFailure: (thread: Address) => host.onTaskFailure(thread >>> 0),
        releaseHostObjects: () => {
          this.epoch++;
          this.hostObjects.releaseUnmarked(this.heap);
          this.hostMemory?.report();
        },
        permitAllocation: () => this.permitAllocation!(),
        reportExhaustion: () => {
          throw new Error("no memory is left for the collector");
        },
        reportCorruption: (problem: Address, length: number, address: Address) => {
          const text = String.fromCharCode(...this.heap.slice(problem, length));
          throw new Error(`heap corruption at 0x${(address >>> 0).toString(16)}: ${text}`);
        },
      },
      system: systemImports(
        {
          write: (bytes) => this.during(Activity.Host, () => host.write(bytes)),
          warn: (bytes) => this.during(Activity.Host, () => host.warn(bytes)),
          clock: host.clock,
        },
        this.time,
        () => this.heap,
      ),
    });
    this.core = guardCore(exports, (cause) => host.onCrash(cause));
    this.heap = new Heap(this.core, exports);
    this.stack = new Stack(this.heap);
    this.core.seedRandom(Math.floor(Math.random() * 2 ** 53));
    this.libraries = this.heap.get(Layout.Thread.globals, this.heap.state(Layout.State.mainThread));
    this.setField(this.registry, "libraries", Tag.Table, this.libraries);
    const { memoryBytes = Infinity } = options;
    this.hostMemory = memoryBytes === Infinity ? undefined : new HostMemory(this.core, memoryBytes);
    this.hostMemory?.include(() => this.hostObjects.count * OBJECT_BYTES);
    this.tiering = new Tiering(this.heap, this.protos, options.jit, this.hostMemory);
    if (options.stressCollector) {
      this.heap.setState(Layout.State.stressWork, Math.min(options.stressCollector, 0xffffffff));
      this.core.scheduleCollector();
    }
  }

  /** What the host and the libraries keep alive. */
  get registry(): Address {
    return this.heap.state(Layout.State.registry);
  }

  /** A table that lives as long as the VM. Only for while the VM starts, so that copies agree on it. */
  newRoot(name: string): Address {
    const table = this.core.newTable(0, 0) >>> 0;
    this.setField(this.registry, name, Tag.Table, table);
    return table;
  }

  /**
   * The closure of a chunk's top level. Like any new object, it must be reachable by the time that Luau
   * code next runs.
   */
  load(chunk: Chunk, setting: ChunkSetting): Address {
    const protos = loadProtos(this.heap, chunk, setting);
    const added = this.protos.add(chunk, protos);
    this.hostMemory?.noteLoad(added, setting.claimedBytes ?? 0);
    const load = this.coverage?.onLoad(added) ?? added;
    this.tiering.noteLoad(load);
    this.debugger?.onLoad(load);
    return this.core.newUnfilledClosure(protos[chunk.main]!, setting.globals) >>> 0;
  }

  /** `hostObjects` knows the closure by `original`. */
  newHostFunction(
    name: string | undefined,
    body: HostFunction<H>,
    original: object = body,
  ): Address {
    const nameString = name === undefined ? 0 : this.heap.intern(name);
    return this.hostObjects.add(body, original, (id) => this.core.newHostFunction(nameString, id));
  }

  /** The value of a table's field, without metamethods. */
  field(table: Address, key: Bytes): Address {
    return this.core.findField(table, this.heap.intern(key)) >>> 0;
  }

  /** Sets a table's field to an object, without metamethods. */
  setField(table: Address, key: Bytes, tag: Tag, object: Address = 0): void {
    const { size } = this.stack;
    this.stack.push(tag, object);
    this.core.rawSetField(table, this.heap.intern(key), this.stack.at(size + 1));
    this.stack.truncate(size);
  }

  /** `visit` gets the addresses of two values, and must neither push nor run Luau code. */
  forEachEntry(table: Address, visit: (key: Address, value: Address) => void): void {
    const { core, stack } = this;
    const { size } = stack;
    stack.push(Tag.Nil);
    stack.push(Tag.Nil);
    const [key, value] = [stack.at(size + 1), stack.at(size + 2)];
    let position = 0;
    while ((position = core.nextEntry(table, position, key)) !== TRAVERSAL_END) visit(key, value);
    stack.truncate(size);
  }

  /** Adds a function to the libraries, which must not be frozen yet. */
  defineFunction(name: string, body: HostFunction<H>): void {
    this.setField(this.libraries, name, Tag.Function, this.newHostFunction(name, body));
  }

  /** Tells the profiler, if there is one, what the time that `action` takes is spent on. */
  during<Result>(activity: Activity, action: () => Result): Result {
    return this.profiler ? this.profiler.during(activity, action) : action();
  }

  /**
   * Drops the proto's compiled code, and that of whatever has inlined it. A host function or an interrupt
   * may call this: frames that are in such code go on in the interpreter as soon as control is back.
   */
  invalidate(proto: Address): void {
    const loaded = this.protos.get(proto);
    if (!loaded) throw new RangeError(`there is no proto at address ${proto}`);
    this.tiering.invalidate(loaded);
  }

  /** A debugger gets its turn too, since a host may run little code and never return to the event loop. */
  pollCompiler(): void {
    this.debugger?.poll();
    if (this.tiering.isBusy) this.#forJit(() => this.tiering.poll());
  }

  stats(): Stats {
    return {
      ...this.tiering.stats(),
      ...this.#installTimes,
      isCompiling: this.tiering.isBusy,
      ...this.collector.stats,
      heapBytes: this.core.heapBytes() >>> 0,
      reservedBytes: this.heap.bytes.length,
      steps: this.core.limitSlice(FUEL_PER_SLICE),
    };
  }

  /** Has the part saved and restored with the rest. Only for while the VM starts. */
  track<Part extends Rewindable>(part: Part): Part {
    this.#parts.push(part);
    return part;
  }

  /** Nothing may be running. */
  save(): SavedMachine {
    const parts = this.#parts.map((part) => part.save());
    return {
      memory: copyMemory(this.heap),
      protos: this.protos.save(),
      tiering: this.tiering.save(),
      parts,
      hasCounters: this.coverage !== undefined,
    };
  }

  /** Takes on the state of any machine that started in the same way, but keeps its own settings. */
  restore(saved: SavedMachine): void {
    const { core, heap, tiering } = this;
    const { memoryBudget, stressWork } = Layout.State;
    const [budget, stress] = [heap.state(memoryBudget), heap.state(stressWork)];
    this.epoch++;
    restoreMemory(heap, saved.memory);
    if (this.protos.restore(saved.protos)) this.hostMemory?.recount(saved.protos);
    if (tiering.restore(saved.tiering)) {
      // No script can tell that newer code has been linked in, and the next restore need not do it again.
      saved.memory = copyMemory(heap);
      saved.tiering = tiering.save();
    }
    if (heap.state(memoryBudget) !== budget || heap.state(stressWork) !== stress) {
      heap.setState(stressWork, stress);
      core.setMemoryBudget(budget);
    }
    this.#parts.forEach((part, index) => part.restore(saved.parts[index]));
  }

  /** After `resumeThread`, tells a yield from a return. */
  hasYielded(thread: Address): boolean {
    return this.heap.get(Layout.Thread.status, thread) === ThreadStatus.Yielded;
  }

  /** A line for each of the thread's frames. */
  traceback(thread: Address = this.heap.state(Layout.State.thread)): Uint8Array {
    return this.heap.stringBytes(this.core.threadTraceback(thread)).slice();
  }

  /** The pending error as a message, if it is a string or a number. */
  pendingMessage(): Uint8Array | undefined {
    const string = this.heap.messageAt(ADDRESS_OF.pendingError);
    return string === undefined ? undefined : this.heap.stringBytes(string).slice();
  }

  #callTimed(id: number, body: HostFunction<H>, base: Address, count: number): number {
    return this.profiler!.timeHostFunction(id, () => body(this, base, count));
  }

  #forJit<Result>(action: () => Result): Result {
    const start = performance.now();
    const result = this.during(Activity.Compiler, action);
    const elapsed = performance.now() - start;
    const times = this.#installTimes;
    times.installMs += elapsed;
    times.longestInstallMs = Math.max(times.longestInstallMs, elapsed);
    return result;
  }
}
