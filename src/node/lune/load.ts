// The build makes a script of each file in `parts`, so a tool loads only those that it uses, and only the
// modules of Node that they need. See `scripts/build-lune.mjs`.

import {
  bytesToString,
  LuauBuffer,
  LuauHandle,
  LuauRecord,
  LuauTable,
  stringToBytes,
  Vector,
} from "../../index.ts";
import { requireOfNode } from "../node-modules.ts";
import { ownScript } from "../own-files.ts";
import { runScript } from "../scripts.ts";

interface Parts {
  globals: typeof import("./parts/globals.ts");
  fs: typeof import("./parts/fs.ts");
  process: typeof import("./parts/process.ts");
  children: typeof import("./parts/children.ts");
  stdio: typeof import("./parts/stdio.ts");
  serde: typeof import("./parts/serde.ts");
  compression: typeof import("./parts/compression.ts");
  zstd: typeof import("./parts/zstd.ts");
  hashes: typeof import("./parts/hashes.ts");
  toml: typeof import("./parts/toml.ts");
  yaml: typeof import("./parts/yaml.ts");
}

const loaded: Partial<Parts> = {};

export function part<Name extends keyof Parts>(name: Name): Parts[Name] {
  return (loaded[name] ??= load(`lune-${name}`) as Parts[Name]);
}

function load(script: string): unknown {
  // In a part, these stand for its imports of the public entry and of this file.
  const imports = {
    bytesToString,
    LuauBuffer,
    LuauHandle,
    LuauRecord,
    LuauTable,
    stringToBytes,
    Vector,
    part,
  };
  return runScript(
    { require: requireOfNode, imports },
    script,
    ownScript(script, "Lune's libraries", "bundled-lune"),
  );
}
