import type { Heap } from "../bridge/heap.ts";
import { LOCAL_ZONE, type TimeZone } from "./time-zone.ts";

/** What the libraries may use of the world outside. */
export interface System {
  /** Receives what `print` prints. The bytes are a view that is good only during the call. */
  write(bytes: Uint8Array): void;
  /** `os.clock`: seconds from an arbitrary start. By default from `performance.now`. */
  clock?(): number;
  /** `os.time`: seconds since 1970 began. By default from `Date.now`. */
  now?(): number;
  /** The local zone of `os.date`. By default JavaScript's. */
  readonly timeZone?: TimeZone;
}

/** The other side of `stdlib/system.ts`. */
export function systemImports(system: System, heap: () => Heap): WebAssembly.ModuleImports {
  const zone = system.timeZone ?? LOCAL_ZONE;
  return {
    clock: () => system.clock?.() ?? performance.now() / 1000,
    now: () => system.now?.() ?? Date.now() / 1000,
    zoneOffset: (time: number) => zone.offset(time),
    isDaylightSaving: (time: number) => zone.isDaylightSaving(time),
    writeZoneName: (time: number, target: number, capacity: number) =>
      new TextEncoder().encodeInto(zone.name(time), heap().slice(target, capacity)).written,
    randomSeed: () => Math.floor(Math.random() * 2 ** 53),
    write: (bytes: number, length: number) => system.write(heap().slice(bytes, length)),
  };
}
