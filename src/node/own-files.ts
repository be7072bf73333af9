import { sharedSlot } from "../jit/shared-slots.ts";
import { requireOfNode } from "./node-modules.ts";

/**
 * The folder of the bundle that holds this code, if it has this file. The build puts our files there, and a
 * user's bundler leaves them behind.
 */
export function ownFolderWith(file: string): string | undefined {
  // A CommonJS bundle has none.
  const url: string | undefined = import.meta.url;
  if (!url?.startsWith("file:")) return undefined;
  const folder = requireOfNode("node:path").dirname(requireOfNode("node:url").fileURLToPath(url));
  return requireOfNode("node:fs").existsSync(`${folder}/${file}`) ? folder : undefined;
}

/** Likewise for a file that must be there. `entry` is the one that brings it into a bundle. */
export function ownFolder(file: string, entry: string): string {
  const folder = ownFolderWith(file);
  if (folder) return folder;
  throw new Error(`${file} is missing (a bundle needs the line: import "luau-jit/${entry}")`);
}

/** The source of one of our scripts: from the shared slot that `entry` fills, or else from its file. */
export function ownScript(script: string, slot: string, entry: string): string {
  const bundled = sharedSlot<Record<string, string>>(slot).value;
  if (bundled) return bundled[script]!;
  const file = `${script}.js`;
  return requireOfNode("node:fs").readFileSync(`${ownFolder(file, entry)}/${file}`, "latin1");
}
