// A program may hold several copies of our code: one for each entry of the package, and of each of those one
// that is imported and one that is required. This is where they meet.

import { RELEASE } from "../generated/release.ts";

export interface Slot<Value> {
  value?: Value;
}

/** The same object for every copy of this release that asks by this name. */
export function sharedSlot<Value>(name: string): Slot<Value> {
  const key = Symbol.for(`luau-jit ${RELEASE} ${name}`);
  if (!(key in globalThis)) Reflect.defineProperty(globalThis, key, { value: {} });
  // Nothing can be shared if the global object is frozen.
  return Reflect.get(globalThis, key) ?? {};
}
