// The entry `luau-jit/bundled-jit`. It holds the JIT's files as text, so that a bundler takes them along.

import { sharedSlot } from "../jit/shared-slots.ts";

/** The build defines these for each host, as its `host-compilers.ts` expects them. */
declare const SLOT_NAME: string;
declare const FILES: unknown;

sharedSlot(SLOT_NAME).value = FILES;
