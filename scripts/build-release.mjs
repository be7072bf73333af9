// Names this build, so that no code which another has stored is taken for its own.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { OUTPUT, write } from "./assembly.mjs";

/** What stored bytecode and code are made by, or rely on. */
const FOLDERS = ["abi", "bridge", "compiler", "decoder", "jit", "vm"].map((name) => `src/${name}`);
const BINARIES = ["core", "front-end"].map((name) => `${OUTPUT}/${name}.wasm`);

export function buildRelease() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  );
  const hash = createHash("sha256");
  for (const file of sources.sort()) hash.update(readFileSync(file, "utf8").replaceAll("\r", ""));
  for (const file of BINARIES) hash.update(readFileSync(file));
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const release = `${version}+${hash.digest("hex").slice(0, 16)}`;
  write("release.ts", `export const RELEASE: string = "${release}";\n`);
}
