import type { Heap } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import type { ProtoRecord, Unit } from "./units.ts";

export interface HotFunction {
  readonly name: string;
  readonly chunk: string;
  readonly line: number;
}

export interface InterpretedFunction extends HotFunction {
  readonly reason: string;
}

export interface JitStats {
  /** Functions that have had compiled code, for themselves or for a loop. */
  readonly compiledFunctions: number;
  /** Loops compiled to be entered while they run. */
  readonly compiledLoops: number;
  /** Functions and loops that this VM has sent to the compiler, for want of code to share. */
  readonly compilations: number;
  readonly recompilations: number;
  /** Times that a guard failed. */
  readonly deoptimizations: number;
  readonly compileMs: number;
  /** The first functions that were compiled. */
  readonly compiled: readonly HotFunction[];
  /** Hot functions left in the interpreter. */
  readonly interpreted: readonly InterpretedFunction[];
}

/** Statistics name no more functions than this. */
const MAX_REPORTED = 200;

/** What one VM's JIT has done. A restore takes none of it back. */
export class Statistics {
  readonly counts = {
    compiledFunctions: 0,
    compiledLoops: 0,
    compilations: 0,
    recompilations: 0,
    deoptimizations: 0,
    compileMs: 0,
  };
  readonly #heap: Heap;
  readonly #compiled: HotFunction[] = [];
  readonly #interpreted = new Map<ProtoRecord, InterpretedFunction>();
  /** The latest generation of code that each unit has had. */
  readonly #generations = new WeakMap<Unit, number>();

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  read(): JitStats {
    return {
      ...this.counts,
      compileMs: Math.round(this.counts.compileMs * 10) / 10,
      compiled: [...this.#compiled],
      interpreted: [...this.#interpreted.values()],
    };
  }

  /** Says why a hot function is interpreted, unless some of it has code. */
  explain(record: ProtoRecord, reason: string): void {
    const isFull = this.#interpreted.size >= MAX_REPORTED && !this.#interpreted.has(record);
    if (isFull || [...record.units.values()].some((unit) => unit.slot !== undefined)) return;
    this.#interpreted.set(record, { ...this.#identify(record), reason });
  }

  /** For a proto that a restore has undone. */
  forget(record: ProtoRecord): void {
    this.#interpreted.delete(record);
  }

  noteInstalled(unit: Unit, generation: number): void {
    const { record } = unit;
    const previous = this.#generations.get(unit);
    const isFirst = ![...record.units.values()].some((other) => this.#generations.has(other));
    if (isFirst && this.counts.compiledFunctions++ < MAX_REPORTED)
      this.#compiled.push(this.#identify(record));
    if (previous === undefined && unit.loopHeader !== undefined) this.counts.compiledLoops++;
    if (generation > (previous ?? generation)) this.counts.recompilations++;
    this.#generations.set(unit, Math.max(generation, previous ?? 0));
    this.#interpreted.delete(record);
  }

  #identify({ name, address, proto }: ProtoRecord): HotFunction {
    const chunk = this.#heap.stringText(this.#heap.get(Layout.Proto.chunkName, address));
    return { name, chunk, line: proto.lineDefined };
  }
}
