// `lune setup` points the alias `lune` at type definitions for an editor. Their functions do nothing, so they
// must not take the place of the libraries. Any other alias of that name does.

import { bytesToString } from "../../index.ts";

export const LUNE_ALIAS = "lune";

export function isForLune(request: string): boolean {
  return request.startsWith(`@${LUNE_ALIAS}/`);
}

/** Where Lune keeps them. The path begins with `~`, which `require` cannot follow. */
export function isFolderOfLuneTypes(path: string): boolean {
  return /\.lune[/\\]\.typedefs\b/.test(path);
}

/** For a configuration file that cannot be understood. */
export function mayReplaceLune(text: string): boolean {
  return /\blune\b/i.test(text) && !isFolderOfLuneTypes(text);
}

/** For a copy that a project keeps for itself. */
export function areLuneTypes(source: Uint8Array): boolean {
  const text = bytesToString(source);
  return /^\s*@(class|within) /m.test(text) && /^\s*return nil :: any\s*$/m.test(text);
}
