// The entries `luau-jit/bundled-jit`, `bundled-lune` and `bundled-debugger`. Each holds files of the package as
// text, so that a bundler takes them along.

import { sharedSlot } from "../jit/shared-slots.ts";

/** The build defines these, as the code that would load the files expects them. */
declare const SLOT_NAME: string;
declare const FILES: unknown;

sharedSlot(SLOT_NAME).value = FILES;
