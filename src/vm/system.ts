import type { Heap } from "../bridge/heap.ts";
import { LOCAL_ZONE, type TimeZone } from "./time-zone.ts";

/** What the libraries may use of the world outside. */
export interface System {
  /** Receives what `print` prints. The bytes are a view that is good only during the call. */
  write(bytes: Uint8Array): void;
  /** The same for all that one `warn` says. */
  warn(bytes: Uint8Array): void;
  /**
   * Milliseconds since 1970 began, for all that tells the time. Without it `os.clock` reads
   * `performance.now`, and the rest `Date.now`.
   */
  readonly clock?: () => number;
  /** The zone of local time. By default JavaScript's. */
  readonly timeZone?: TimeZone;
}

/** The time as a VM's libraries see it. */
export interface Time {
  /** Milliseconds since 1970 began. It may throw the core's exception. */
  now(): number;
  readonly zone: TimeZone;
}

export function timeOf({ clock, timeZone }: System): Time {
  return { now: clock ?? (() => Date.now()), zone: timeZone ?? LOCAL_ZONE };
}

/** The other side of `stdlib/system.ts`. */
export function systemImports(system: System, heap: () => Heap): WebAssembly.ModuleImports {
  const { now, zone } = timeOf(system);
  return {
    clock: () => (system.clock?.() ?? performance.now()) / 1000,
    now: () => now() / 1000,
    zoneOffset: (time: number) => zone.offset(time),
    isDaylightSaving: (time: number) => zone.isDaylightSaving(time),
    writeZoneName: (time: number, target: number, capacity: number) =>
      new TextEncoder().encodeInto(zone.name(time), heap().slice(target, capacity)).written,
    write: (bytes: number, length: number) => system.write(heap().slice(bytes, length)),
    writeWarning: (bytes: number, length: number) => system.warn(heap().slice(bytes, length)),
  };
}
