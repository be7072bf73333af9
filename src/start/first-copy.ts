import { sharedSlot } from "../jit/shared-slots.ts";

/** An entry is in the package twice, to import and to require. Both export what the first to load has made. */
export function firstCopy<Exports>(entry: string, make: () => Exports): Exports {
  // Another install has other files beside it. A CommonJS bundle has no URL.
  const url: string | undefined = import.meta.url;
  const folder = url?.slice(0, url.lastIndexOf("/"));
  return (sharedSlot<Exports>(`${entry} in ${folder}`).value ??= make());
}
