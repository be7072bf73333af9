// The build puts these in the place of the globals, which jest's jsdom takes away.

import { requireOfNode } from "./node-modules.ts";

export const TextEncoder: typeof globalThis.TextEncoder =
  globalThis.TextEncoder ?? requireOfNode("node:util").TextEncoder;
export const TextDecoder: typeof globalThis.TextDecoder =
  globalThis.TextDecoder ?? requireOfNode("node:util").TextDecoder;
