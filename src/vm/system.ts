import type { Heap } from "../bridge/heap.ts";
import { localZone } from "./time-zones/local-zone.ts";
import type { TimeZone } from "./time-zones/zone.ts";
import { stringToBytes } from "./values/strings.ts";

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
  /** Changes with each call from the host, before which that may have changed its zone. */
  readonly callCount?: number;
}

/** The time as a VM's libraries see it. */
export interface Time {
  /** Milliseconds since 1970 began. It may throw the core's exception. */
  now(): number;
  readonly zone: TimeZone;
}

export function timeOf(system: System): Time {
  return {
    now: system.clock ?? (() => Date.now()),
    zone: system.timeZone ?? localZone(() => system.callCount ?? 0),
  };
}

/** The other side of `stdlib/system.ts`. */
export function systemImports(
  system: Omit<System, "timeZone" | "callCount">,
  { now, zone }: Time,
  heap: () => Heap,
): WebAssembly.ModuleImports {
  // In Node this global is a getter, whose first use loads a module.
  let timer: typeof performance | undefined;
  let encoded: { readonly name: string; readonly bytes: Uint8Array } | undefined;
  return {
    clock: () => (system.clock?.() ?? (timer ??= performance).now()) / 1000,
    now: () => now() / 1000,
    zoneOffset: (time: number) => zone.offset(time),
    isDaylightSaving: (time: number) => zone.isDaylightSaving(time),
    writeZoneName(time: number, target: number, capacity: number) {
      const name = zone.name(time);
      if (name !== encoded?.name)
        encoded = { name, bytes: stringToBytes(name).subarray(0, capacity) };
      heap().bytes.set(encoded.bytes, target >>> 0);
      return encoded.bytes.length;
    },
    write: (bytes: number, length: number) => system.write(heap().slice(bytes, length)),
    writeWarning: (bytes: number, length: number) => system.warn(heap().slice(bytes, length)),
  };
}
