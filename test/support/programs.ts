import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FOLDERS = ["../programs", "../../examples"].map((folder) =>
  fileURLToPath(new URL(folder, import.meta.url)),
);

/** Paths by file name: NAME.luau, its bytecode in NAME.VERSION.luauc, and its output, NAME.expected. */
export const PROGRAM_FILES = Object.fromEntries(
  FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => [name, join(folder, name)])),
);
