import { lazyCore, recognizeCoreException, type Core, type CoreFunctionName } from "./core.ts";

/** No export has more than five parameters, and to name them is faster than a list. */
type Export = (...parameters: unknown[]) => unknown;

/** Every call from the host uses these. One cannot fail, and the other's caller does the watching. */
const UNWATCHED: readonly CoreFunctionName[] = ["limitSlice", "runForHost"];

/**
 * The core with each function watched. Anything but its own exception that comes out of one, such as a
 * trap or an overflow of the engine's stack, has left its work half done. `onCrash` hears of that, and
 * gives what to throw instead. Only here can it be told from an exception of the host's own code.
 */
export function guardCore(core: Core, onCrash: (cause: unknown) => Error): Core {
  const guard =
    (original: Export): Export =>
    (first, second, third, fourth, fifth) => {
      try {
        return original(first, second, third, fourth, fifth);
      } catch (thrown) {
        throw recognizeCoreException(thrown) ? thrown : onCrash(thrown);
      }
    };
  return lazyCore(core, (name) =>
    UNWATCHED.includes(name) ? core[name] : guard(core[name] as Export),
  );
}
