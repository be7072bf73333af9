import type { Heap } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import { kindOfUnit, type Origin } from "../compile/profile.ts";
import type { Code } from "../link/code-cache.ts";
import type { LoadedProto } from "../registry.ts";
import { reasonForExit } from "./exit-reasons.ts";
import type { HotProto, Placement, Unit } from "./units.ts";

export interface HotFunction {
  readonly name: string;
  readonly chunk: string;
  readonly line: number;
}

export interface InterpretedFunction extends HotFunction {
  readonly reason: string;
}

/** A place in a function where compiled code has left for the interpreter. */
export interface DeoptimizedFunction extends HotFunction {
  readonly exitLine: number;
  readonly reason: string;
  readonly count: number;
}

export interface JitStats {
  /** Functions that have had compiled code, for themselves or for a loop. */
  readonly compiledFunctions: number;
  /** Loops compiled to be entered while they run (on-stack replacement). */
  readonly compiledLoops: number;
  /** Functions and loops that this VM has sent to the compiler, for want of code to share. */
  readonly compilations: number;
  readonly recompilations: number;
  /** Functions and loops that have started on code from a cache or a built program. */
  readonly storedCodeUses: number;
  /** Times that a guard failed. */
  readonly deoptimizations: number;
  readonly compileMs: number;
  /** The first functions that were compiled. */
  readonly compiled: readonly HotFunction[];
  /** Hot functions left in the interpreter. */
  readonly interpreted: readonly InterpretedFunction[];
  readonly deoptimized: readonly DeoptimizedFunction[];
}

/** Statistics name no more functions than this. */
const MAX_REPORTED = 200;
/** They outlast their functions, whose names can be of any length. */
const MAX_TEXT_LENGTH = 300;

/** A copy, since a slice would keep the whole. */
function shortened(text: string): string {
  return text.length > MAX_TEXT_LENGTH
    ? `${text.slice(0, MAX_TEXT_LENGTH).split("").join("")}...`
    : text;
}

export function identify(heap: Heap, { name, address, proto }: LoadedProto): HotFunction {
  const chunk = heap.stringText(heap.get(Layout.Proto.chunkName, address));
  return { name: shortened(name), chunk, line: proto.lineDefined };
}

/** What one VM's JIT has done. A restore takes none of it back. */
export class Statistics {
  readonly counts = {
    compiledFunctions: 0,
    compiledLoops: 0,
    compilations: 0,
    recompilations: 0,
    storedCodeUses: 0,
    deoptimizations: 0,
    compileMs: 0,
  };
  readonly #heap: Heap;
  readonly #compiled: HotFunction[] = [];
  /** By the `identity` of each proto, which unlike that keeps no chunk. */
  readonly #interpreted = new Map<object, InterpretedFunction>();
  /** By all that they say but their count. */
  readonly #deoptimized = new Map<string, DeoptimizedFunction>();
  /** The key in that of each guard that has failed. Stored code has one for all its guards. */
  readonly #exitKeys = new WeakMap<Origin | Code, string>();
  /** The latest generation of code that each unit has had, by its loop header. */
  readonly #generations = new WeakMap<HotProto, Map<number | undefined, number>>();

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** Whether it names no more functions that are interpreted. */
  get isFull(): boolean {
    return this.#interpreted.size >= MAX_REPORTED;
  }

  read(): JitStats {
    return {
      ...this.counts,
      compileMs: Math.round(this.counts.compileMs * 10) / 10,
      compiled: [...this.#compiled],
      interpreted: [...this.#interpreted.values()],
      deoptimized: [...this.#deoptimized.values()],
    };
  }

  /** Says why a hot function is interpreted, unless some of it has code. */
  explain(hot: HotProto, reason: string): void {
    const isFull = this.isFull && !this.#interpreted.has(hot.identity);
    if (isFull || [...hot.units.values()].some((unit) => unit.slot !== undefined)) return;
    this.#interpreted.set(hot.identity, { ...identify(this.#heap, hot.loaded), reason });
  }

  /** For a proto that a restore has undone. */
  forget(hot: HotProto): void {
    this.#interpreted.delete(hot.identity);
  }

  noteInstalled({ owner, loopHeader }: Unit, { generation, isStored }: Code): void {
    if (!this.#generations.has(owner)) {
      this.#generations.set(owner, new Map());
      if (this.counts.compiledFunctions++ < MAX_REPORTED)
        this.#compiled.push(identify(this.#heap, owner.loaded));
    }
    const generations = this.#generations.get(owner)!;
    const previous = generations.get(loopHeader);
    if (previous === undefined && kindOfUnit(loopHeader) === "loop") this.counts.compiledLoops++;
    if (previous === undefined && isStored) this.counts.storedCodeUses++;
    if (generation > (previous ?? generation) && !owner.isPrebuilt) this.counts.recompilations++;
    generations.set(loopHeader, Math.max(generation, previous ?? 0));
    this.#interpreted.delete(owner.identity);
  }

  noteExit(placement: Placement, guard: number): void {
    const { code } = placement;
    // To parse the origins of stored code's guards would slow down a program that never asks.
    const origin = code.isStored ? undefined : code.guards[guard]!;
    const key = this.#exitKeys.get(origin ?? code) ?? this.#addExit(placement, origin);
    const exit = this.#deoptimized.get(key);
    if (exit) this.#deoptimized.set(key, { ...exit, count: exit.count + 1 });
  }

  /** Gives its key. */
  #addExit(placement: Placement, origin: Origin | undefined): string {
    const loaded = placement.protos[origin?.proto ?? 0]!;
    const place = identify(this.#heap, loaded);
    const exitLine = (origin && loaded.proto.lines?.[origin.pc]) ?? place.line;
    const reason = origin ? reasonForExit(placement, origin) : "its stored code met something new";
    const exit = { ...place, exitLine, reason: shortened(reason), count: 0 };
    const key = JSON.stringify(exit);
    this.#exitKeys.set(origin ?? placement.code, key);
    if (this.#deoptimized.size < MAX_REPORTED && !this.#deoptimized.has(key))
      this.#deoptimized.set(key, exit);
    return key;
  }
}
